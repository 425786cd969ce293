#include "core/learn/search/moves.h"
#include "core/learn/segment/hierarchy.h"
#include "core/learn/segment/pairing.h"
#include "core/learn/solve/optimise.h"

#include <algorithm>

namespace marrow {
namespace {

bool are_linked(std::span<const int> parents, int a, int b) {
    return parents[a] == b || parents[b] == a;
}

bool keeps_locks(const Model& model, std::span<const int> parents) {
    return std::ranges::all_of(all_indices(model.bones()), [&](int bone) {
        const BoneLocks& locks = model.traits[bone].locks;
        return parents[bone] == model.parents[bone] || !(locks.structure || locks.joint);
    });
}

/// How much the links of a tree strain: a joint that parts costs in proportion to the skin around it.
double tree_strain(std::span<const int> parents, std::span<const JointFit> fits) {
    double strain = 0;
    int found = 0;
    for (const JointFit& fit : fits) {
        if (are_linked(parents, fit.a, fit.b)) {
            strain += fit.residual;
            ++found;
        }
    }
    // A link between bones that do not touch is worse than any other.
    return strain + (count_of(parents) - 1 - found);
}

} // namespace

std::vector<Move> propose_relinks(const Model& model, const Level& level) {
    // Held by their joints, linked bones show no strain. Set free for a moment, they go where the examples want them.
    auto loose = std::make_shared<Model>(model);
    for (Model::Trait& trait : loose->traits)
        trait.mode = BoneMode::Free;
    optimise(*loose, level, {.rounds = 2});
    loose->traits = model.traits;
    const auto fits = std::make_shared<const std::vector<JointFit>>(fit_joints(*loose, level));

    std::vector<Link> current;
    for (int bone = 0; bone < model.bones(); ++bone) {
        const auto fit = std::ranges::find_if(
            *fits, [&](const JointFit& f) { return Edge(f.a, f.b) == Edge(std::minmax(bone, model.parents[bone])); });
        if (model.parents[bone] >= 0)
            current.push_back({bone, model.parents[bone], fit == fits->end() ? 1 : fit->residual});
    }
    std::vector<Move> moves;
    for (const JointFit& fit : *fits) {
        if (are_linked(model.parents, fit.a, fit.b))
            continue;
        // Forced into the tree, the link drives out the most strained one on the cycle that it closes.
        std::vector<Link> links = current;
        links.push_back({fit.a, fit.b, -1});
        const std::vector<int> parents = level.symmetric() ? symmetric_spanning_tree(model, level, links, model.root())
                                                           : minimum_spanning_tree(model.bones(), links, model.root());
        if (parents == model.parents || !keeps_locks(model, parents))
            continue;
        const double relief = tree_strain(model.parents, *fits) - tree_strain(parents, *fits);
        if (relief > -0.5 * fit.residual) {
            const auto [low, high] = std::minmax(model.traits[fit.a].id, model.traits[fit.b].id);
            moves.push_back({relief, 0, {low, high}, -1, [=](Model& target) { adopt_tree(target, parents, *fits); }});
        }
    }
    sort_by_promise(moves);
    return moves;
}

} // namespace marrow
