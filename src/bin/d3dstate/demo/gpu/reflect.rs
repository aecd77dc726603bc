//! Descriptor bindings from the demo's own SPIR-V, through spirv-reflect.
//!
//! The crate's safe wrappers build slices from null pointers, so this uses its raw interface. The library behind it
//! hangs or crashes on damaged input and misreads later versions, so it is only for our own SPIR-V 1.0.

use anyhow::{Result, ensure};
use d3dstate::ash::vk;
use spirv_reflect::ffi;

/// The bindings of set 0.
///
/// # Safety
/// The code is valid SPIR-V 1.0.
pub(super) unsafe fn bindings(
    code: &[u32],
    stage: vk::ShaderStageFlags,
) -> Result<Vec<vk::DescriptorSetLayoutBinding<'static>>> {
    // SAFETY: the module is plain data. It is read only after it has been created, and is destroyed once.
    unsafe {
        let mut module = std::mem::zeroed();
        let result = ffi::spvReflectCreateShaderModule(size_of_val(code), code.as_ptr().cast(), &mut module);
        ensure!(result == ffi::SpvReflectResult_SPV_REFLECT_RESULT_SUCCESS, "spirv-reflect failed with code {result}");
        let found = (0..module.descriptor_binding_count as usize).map(|index| &*module.descriptor_bindings.add(index));
        // spirv-reflect's descriptor types have Vulkan's values.
        let bindings = found.filter(|found| found.set == 0).map(|found| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(found.binding)
                .descriptor_type(vk::DescriptorType::from_raw(found.descriptor_type as _))
                .descriptor_count(found.count)
                .stage_flags(stage)
        });
        let bindings = bindings.collect();
        ffi::spvReflectDestroyShaderModule(&mut module);
        Ok(bindings)
    }
}
