#include "ui/actions/weighting.h"

#include "core/animate/springs.h"
#include "core/mesh/symmetry/layer_twins.h"
#include "core/rig/edit/weight_mirroring.h"
#include "core/skin/beneath.h"

namespace marrow::ui {

void Weighting::prepare() {
    const std::shared_ptr<const Rig> rig = bench_.document.final_rig();
    if (!rig || rig == prepared_for_)
        return;
    const auto before = std::exchange(prepared_for_, rig);
    if (before && before->mesh.surface == rig->mesh.surface &&
        before->mesh.vertex_count() == rig->mesh.vertex_count() && before->mesh.positions == rig->mesh.positions &&
        symmetry_plane(before->skeleton).has_value() == symmetry_plane(rig->skeleton).has_value())
        return;
    canvas_ = prepare_in_background<Canvas>([rig] {
        const std::optional<Plane> middle = symmetry_plane(rig->skeleton);
        return std::make_shared<const Canvas>(
            Canvas{PaintTopology(rig->mesh), middle ? layer_twins(rig->mesh, *middle) : std::vector<int>()});
    });
}

const Weighting::Canvas& Weighting::canvas() {
    prepare();
    return *canvas_.get();
}

const std::vector<PiecedObject>& Weighting::objects() {
    if (const Mesh& mesh = bench_.mesh(); std::exchange(objects_for_, mesh.surface) != mesh.surface)
        objects_ = mesh.vertex_count() == 0 ? std::vector<PiecedObject>() : objects_of(mesh);
    return objects_;
}

void Weighting::select(std::span<const int> vertices, Change change) {
    const VertexSet& before = bench_.view->selection;
    std::vector<bool> selected = before && change != Change::Replace ? *before : std::vector<bool>();
    selected.resize(bench_.mesh().vertex_count());
    for (const int vertex : vertices)
        selected[vertex] = change != Change::Remove && !has_vertex(bench_.view->hidden, vertex);
    const bool is_empty = std::ranges::count(selected, true) == 0;
    bench_.view.set(&View::selection,
                    is_empty ? nullptr : std::make_shared<const std::vector<bool>>(std::move(selected)));
}

std::vector<int> Weighting::unit_at(int vertex) {
    if (const auto rig = bench_.document.rig(); rig && bench_.view->skin_unit == SkinUnit::Bone)
        return vertices_of_bone(*rig, rig->weights.leading_bone(vertex));
    for (const PiecedObject& object : objects()) {
        for (const std::vector<int>& piece : object.pieces) {
            if (std::ranges::binary_search(piece, vertex))
                return bench_.view->skin_unit == SkinUnit::Piece ? piece : object.vertices;
        }
    }
    return {vertex};
}

void Weighting::edit_selection(const QString& text, const std::function<void(Rig&, std::span<const int>, bool)>& edit,
                               bool may_mirror) {
    bench_.edit_rig(text, [&](Rig rig) {
        std::vector<int> vertices = all_indices(rig.mesh.vertex_count());
        std::erase_if(vertices, [&](int vertex) { return !has_vertex(bench_.view->selection, vertex); });
        if (vertices.empty())
            throw InputError("", "No skin is selected", "Drag a lasso around some, or click a piece.");
        edit(rig, vertices, false);
        if (const std::vector<int> others =
                may_mirror && bench_.view->mirrors ? other_side_of(vertices, canvas().twins) : std::vector<int>();
            !others.empty())
            edit(rig, others, true);
        return rig;
    });
}

void Weighting::set_weight(float weight) {
    edit_selection(tr("Set Weights"), [&](Rig& rig, std::span<const int> vertices, bool is_twin) {
        const int bone = bench_.selected_bone();
        if (bone < 0)
            throw InputError("", "No bone is selected", "Right-click the one that should get the weight.");
        if (const int own = is_twin ? rig.skeleton[bone].twin : bone; own >= 0)
            marrow::set_weight(rig, vertices, own, weight);
    });
}

void Weighting::smooth() {
    edit_selection(tr("Smooth Weights"), [&](Rig& rig, std::span<const int> vertices, bool) {
        smooth_weights(rig, canvas().topology, vertices);
    });
}

void Weighting::prune(float least) {
    edit_selection(tr("Prune Weights"),
                   [&](Rig& rig, std::span<const int> vertices, bool) { prune_weights(rig, vertices, least); });
}

void Weighting::copy_from_beneath() {
    edit_selection(tr("Copy Weights from Beneath"), [](Rig& rig, std::span<const int> vertices, bool) {
        paste_weights(rig, vertices, weights_from_beneath(rig, vertices));
    });
}

void Weighting::mirror() {
    edit_selection(
        tr("Mirror Weights"),
        [&](Rig& rig, std::span<const int> vertices, bool) { mirror_weights(rig, vertices, canvas().twins); }, false);
}

void Weighting::draw_chain(const DrawnChain& chain) {
    int first_id = -1;
    const bool is_drawn = bench_.edit_skeleton(tr("Draw Chain"), [&](Rig rig) {
        first_id = unused_id(rig.skeleton);
        rig = with_drawn_chain(std::move(rig), canvas().topology, chain,
                               bench_.view->mirrors ? std::span(canvas().twins) : std::span<const int>());
        for (int bone = 0; bone < rig.bone_count() && bench_.view->chain_swings; ++bone) {
            if (rig.skeleton[bone].id >= first_id)
                set_springy(rig, bone, true);
        }
        return rig;
    });
    if (is_drawn)
        bench_.view.set(&View::selected_id, first_id);
}

} // namespace marrow::ui
