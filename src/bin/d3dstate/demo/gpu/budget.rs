//! The demo's two d3dstate devices share one `VkDevice`, and so its sampler limits.

use d3dstate::Limits;

/// The `VkSampler`s of every panel but the wall, which gets the device's others.
const GALLERY_SAMPLERS: u32 = 64;

/// What Apple allows. The wall has 4096 objects all the same, and recycles `VkSampler`s among them.
const MOST_SAMPLERS: u32 = 1024;

#[derive(Clone, Copy)]
pub struct Budget {
    pub samplers: u32,
    pub custom_borders: u32,
}

/// The gallery's budget and the wall's.
pub fn sampler_budgets(limits: &Limits) -> (Budget, Budget) {
    split(limits.max_sampler_allocation_count.min(MOST_SAMPLERS), limits.max_custom_border_color_samplers)
}

fn split(samplers: u32, custom_borders: u32) -> (Budget, Budget) {
    // An option of 0 is refused. Where the limit is 0, the device keeps to that whatever the option says.
    let custom_borders = custom_borders.max(2);
    let gallery = Budget { samplers: GALLERY_SAMPLERS, custom_borders: GALLERY_SAMPLERS.min(custom_borders / 2) };
    (gallery, Budget { samplers: samplers - gallery.samplers, custom_borders: custom_borders - gallery.custom_borders })
}

#[test]
fn the_two_budgets_add_up_to_the_limits() {
    for (samplers, custom_borders) in [(4000, 32), (4000, 4000), (1024, 4096)] {
        let (gallery, wall) = split(samplers, custom_borders);
        assert_eq!(gallery.samplers + wall.samplers, samplers);
        assert_eq!(gallery.custom_borders + wall.custom_borders, custom_borders);
        assert!(gallery.custom_borders >= 16 && wall.custom_borders >= 16);
    }
}
