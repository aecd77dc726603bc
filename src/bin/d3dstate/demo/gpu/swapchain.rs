//! The window's surface, and a swapchain that follows its size.

use std::rc::Rc;

use anyhow::{Context, Result, ensure};
use d3dstate::ash::{khr, vk};
use winit::raw_window_handle::RawDisplayHandle;
use winit::window::Window;

use super::resources::Texture;
use super::{Gpu, Owned, Renderer, own};
use crate::demo::gallery::Gallery;

/// A hidden window may never give an image back, and its events must still be answered.
const ACQUIRE_TIMEOUT_NS: u64 = 100_000_000;

pub struct Swapchain {
    surface: vk::SurfaceKHR,
    format: vk::SurfaceFormatKHR,
    present_mode: vk::PresentModeKHR,
    handle: vk::SwapchainKHR,
    /// Each image has its own semaphore, as nothing says when a presentation is done with one.
    images: Vec<(Texture, Owned<vk::Semaphore>)>,
    /// The window size that the images were made for; `None` if they are out of date.
    made_for: Option<vk::Extent2D>,
    surfaces: khr::surface::Instance,
    swapchains: khr::swapchain::Device,
    gpu: Rc<Gpu>,
}

impl Swapchain {
    /// # Safety
    /// The window outlives the result.
    pub unsafe fn new(gpu: Rc<Gpu>, window: &Window) -> Result<Self> {
        let surfaces = khr::surface::Instance::new(&gpu.entry, &gpu.instance);
        let swapchains = khr::swapchain::Device::new(&gpu.instance, &gpu.vk);
        let (display, handle) = super::surface_handles(window)?;
        let physical = gpu.adapter.vk_physical_device();
        // SAFETY: the caller's promise; `drop` destroys the surface.
        unsafe {
            let surface = ash_window::create_surface(&gpu.entry, &gpu.instance, display, handle, None)?;
            let mut new = Self {
                surface,
                format: Default::default(),
                present_mode: vk::PresentModeKHR::FIFO,
                handle: Default::default(),
                images: Vec::new(),
                made_for: None,
                surfaces,
                swapchains,
                gpu,
            };
            let unfit =
                "the adapter cannot draw to this window: choose another with --adapter, or use --screenshot FILE.png";
            ensure!(new.surfaces.get_physical_device_surface_support(physical, new.gpu.family, surface)?, unfit);
            let mut formats = new.surfaces.get_physical_device_surface_formats(physical, surface)?.into_iter();
            new.format = formats
                .find(|offered| matches!(offered.format, vk::Format::B8G8R8A8_UNORM | vk::Format::R8G8B8A8_UNORM))
                .context(unfit)?;
            // On Wayland a FIFO present waits for the compositor, which shows a hidden window no frame.
            let modes = new.surfaces.get_physical_device_surface_present_modes(physical, surface)?;
            if matches!(display, RawDisplayHandle::Wayland(_)) && modes.contains(&vk::PresentModeKHR::MAILBOX) {
                new.present_mode = vk::PresentModeKHR::MAILBOX;
            }
            Ok(new)
        }
    }

    pub fn format(&self) -> vk::Format {
        self.format.format
    }

    /// A surface may ask for more than the device can draw to: VUID-VkImageCreateInfo-extent-02252 and -02253, and
    /// VUID-VkFramebufferCreateInfo-width-00886 and -height-00888.
    fn check_size(&self, vk::Extent2D { width, height }: vk::Extent2D) -> Result<()> {
        let limits = self.gpu.adapter.properties().limits;
        let widest = limits.max_image_dimension2_d.min(limits.max_framebuffer_width);
        let highest = limits.max_image_dimension2_d.min(limits.max_framebuffer_height);
        ensure!(
            width <= widest && height <= highest,
            "the window has {width}x{height} pixels, and the adapter draws at most {widest}x{highest}: \
             keep the window smaller, or give a smaller --size"
        );
        Ok(())
    }

    fn recreate(&mut self, window: vk::Extent2D) -> Result<()> {
        self.gpu.wait_idle();
        // SAFETY: the device is idle, and the create-info follows the surface's capabilities.
        unsafe {
            let physical = self.gpu.adapter.vk_physical_device();
            let offered = self.surfaces.get_physical_device_surface_capabilities(physical, self.surface)?;
            let (least, most) = (offered.min_image_extent, offered.max_image_extent);
            let size = vk::Extent2D {
                width: window.width.min(most.width).max(least.width),
                height: window.height.min(most.height).max(least.height),
            };
            if size.width == 0 || size.height == 0 {
                return Ok(());
            }
            self.check_size(size)?;
            let most_images = if offered.max_image_count == 0 { u32::MAX } else { offered.max_image_count };
            let alpha = offered.supported_composite_alpha.as_raw();
            let info = vk::SwapchainCreateInfoKHR::default()
                .surface(self.surface)
                .min_image_count(offered.min_image_count.max(3).min(most_images))
                .image_format(self.format.format)
                .image_color_space(self.format.color_space)
                .image_extent(size)
                .image_array_layers(1)
                .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
                .pre_transform(offered.current_transform)
                // The lowest bit on offer, which is OPAQUE wherever that is.
                .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(alpha & alpha.wrapping_neg()))
                .present_mode(self.present_mode)
                .clipped(true)
                .old_swapchain(self.handle);
            self.images.clear();
            let new = self.swapchains.create_swapchain(&info, None)?;
            self.swapchains.destroy_swapchain(std::mem::replace(&mut self.handle, new), None);
            for image in self.swapchains.get_swapchain_images(new)? {
                let drawn = own!(self.gpu, create_semaphore, destroy_semaphore, vk::SemaphoreCreateInfo::default())?;
                self.images.push((Texture::of(&self.gpu, image, self.format.format, size)?, drawn));
            }
            tracing::debug!(size.width, size.height, "swapchain created");
        }
        self.made_for = Some(window);
        Ok(())
    }

    /// Draws and presents a frame. Returns false if there was nothing to draw to.
    pub fn show(
        &mut self,
        renderer: &mut Renderer,
        gallery: &mut Gallery,
        window: vk::Extent2D,
        scale: f32,
        before_present: impl FnOnce(),
    ) -> Result<bool> {
        if self.made_for != Some(window) {
            self.made_for = None;
            self.recreate(window)?;
        }
        if self.made_for.is_none() {
            return Ok(false);
        }
        let acquired = renderer.next_frame()?.acquired.handle;
        // SAFETY: the frame that last waited for the semaphore has finished.
        let (index, suboptimal) = match unsafe {
            self.swapchains.acquire_next_image(self.handle, ACQUIRE_TIMEOUT_NS, acquired, vk::Fence::null())
        } {
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                self.made_for = None;
                return Ok(false);
            }
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => return Ok(false),
            other => other.context("vkAcquireNextImageKHR")?,
        };
        let (image, drawn) = &self.images[index as usize];
        renderer.record(gallery, image, scale, vk::ImageLayout::PRESENT_SRC_KHR)?.submit(Some(drawn.handle))?;
        let (waits, swapchains, indices) = ([drawn.handle], [self.handle], [index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&waits).swapchains(&swapchains).image_indices(&indices);
        before_present();
        // SAFETY: the image has been acquired, and the submission signals the semaphore.
        match unsafe { self.swapchains.queue_present(self.gpu.queue, &info) } {
            Ok(false) if !suboptimal => {}
            Ok(_) | Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => self.made_for = None,
            Err(result) => return Err(result).context("vkQueuePresentKHR"),
        }
        Ok(true)
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        self.images.clear();
        // SAFETY: the device is idle, and the images' views are gone.
        unsafe {
            self.swapchains.destroy_swapchain(self.handle, None);
            self.surfaces.destroy_surface(self.surface, None);
        }
    }
}
