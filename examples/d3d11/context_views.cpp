// The output merger's views.
#include "context.h"

bool Context::is_output(const View &view) const {
    if (!(view.resource->bind_flags & (D3D11_BIND_RENDER_TARGET | D3D11_BIND_DEPTH_STENCIL | D3D11_BIND_UNORDERED_ACCESS)))
        return false;
    const auto writes = [&](const View *output) { return output && output->overlaps(view); };
    return std::ranges::any_of(bound.targets, writes) || std::ranges::any_of(bound.uavs, writes) ||
           (bound.depth && bound.depth->overlaps(view, bound.depth->written_aspects()));
}

void Context::OMSetRenderTargetsAndUnorderedAccessViews(
    UINT count, ID3D11RenderTargetView *const *targets, ID3D11DepthStencilView *depth, UINT first_uav, UINT uav_count,
    ID3D11UnorderedAccessView *const *uavs, const UINT *) {
    guard([&] {
        const bool keep_targets = count == D3D11_KEEP_RENDER_TARGETS_AND_DEPTH_STENCIL;
        const bool keep_uavs = uav_count == D3D11_KEEP_UNORDERED_ACCESS_VIEWS;
        require(keep_targets || count <= std::size(bound.targets), "at most 8 targets");
        require(keep_uavs || size_t(first_uav) + uav_count <= std::size(bound.uavs), "at most 64 UAVs");

        for (UINT slot = 0; !keep_targets && targets && slot < count; slot++) {
            const View *view = static_cast<RenderTargetView *>(targets[slot]);
            const auto overlaps = [&](auto *other) { return other && view->overlaps(*static_cast<RenderTargetView *>(other)); };
            require(!view || std::none_of(targets, targets + slot, overlaps), "targets that do not overlap");
        }

        const auto replace = [&]<class Object>(Ref<Object> &slot, auto *view) {
            if (slot == static_cast<Object *>(view)) return false;
            slot = static_cast<Object *>(view);
            pass = NO_PASS;
            return true;
        };
        for (UINT slot = 0; !keep_targets && slot < std::size(bound.targets); slot++)
            replace(bound.targets[slot], targets && slot < count ? targets[slot] : nullptr);
        if (!keep_targets) replace(bound.depth, depth);
        for (UINT slot = 0; !keep_uavs && slot < std::size(bound.uavs); slot++) {
            if (!replace(bound.uavs[slot], uavs && slot - first_uav < uav_count ? uavs[slot - first_uav] : nullptr)) continue;
            const d3dstate_resource_view *view = bound.uavs[slot] ? bound.uavs[slot]->for_slots() : nullptr;
            ok(d3dstate_context_set_unordered_access_views(states.get(), slot, 1, &view));
        }

        // What is being written cannot be read.
        for (Stage stage : {VS, HS, DS, GS, PS}) {
            auto &views = bound.stages[stage].views;
            for (UINT slot = 0; slot < views.used; slot++) {
                if (!views[slot] || !is_output(*views[slot])) continue;
                views[slot] = nullptr;
                forward_views(stage, slot, 1);
            }
        }
    });
}

void Context::OMGetRenderTargets(UINT count, ID3D11RenderTargetView **targets, ID3D11DepthStencilView **depth) {
    get_slots(bound.targets, 0, count, targets);
    give(depth, bound.depth.get());
}

void Context::OMGetRenderTargetsAndUnorderedAccessViews(
    UINT count, ID3D11RenderTargetView **targets, ID3D11DepthStencilView **depth, UINT first_uav, UINT uav_count,
    ID3D11UnorderedAccessView **uavs) {
    OMGetRenderTargets(count, targets, depth);
    get_slots(bound.uavs, first_uav, uav_count, uavs);
}
