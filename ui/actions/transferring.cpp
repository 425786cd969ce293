#include "ui/actions/transferring.h"

#include "core/jobs/project_rigs.h"
#include "core/jobs/transferring.h"
#include "core/mesh/symmetry/symmetry.h"
#include "core/transfer/garment.h"
#include "core/transfer/landmark_joints.h"

#include <QThreadPool>
#include <mutex>

namespace marrow::ui {

namespace {

/// In diagonals of the source: two landmarks this near are at one place.
constexpr double same_place = 0.03;

bool is_same_place(const Mesh& mesh, int a, int b) {
    return (mesh.positions.col(a) - mesh.positions.col(b)).norm() < same_place * diagonal(mesh.positions);
}

} // namespace

struct Transferring::Bases {
    Project project;
    ModelFiles models;
    std::mutex mutex{};
    std::shared_ptr<const CharacterTransfer> ready{};
    Prepared<Mirror> source_mirror{};
    Prepared<Mirror> target_mirror{};

    /// On the window's thread.
    void prepare_mirrors() {
        if (source_mirror.valid())
            return;
        const auto of = [](const Mesh& mesh) {
            return prepare_in_background<Mirror>([mesh] { return std::make_shared<const Mirror>(find_mirror(mesh)); });
        };
        source_mirror = of(project.transfer_source->mesh);
        target_mirror = of(project.examples.mesh());
    }

    const CharacterTransfer& get(Monitor* monitor) {
        const std::scoped_lock lock(mutex);
        if (!ready)
            ready = prepare_transfer(project, models, monitor);
        return *ready;
    }
};

Transferring::Transferring(Workbench& bench) : bench_(bench) {
    bench.offer_remedy(WarningKind::Garment, [this](const Warning&) {
        return Workbench::Remedy{tr("Skin as Garment"), [this] { skin_garment(); }};
    });
    connect(&bench.document, &Document::project_changed, this, [this] {
        const Project& project = bench_.document.project();
        if (!has_target())
            bases_.reset();
        else if (!bases_ || bases_->project.transfer_source != project.transfer_source ||
                 bases_->project.examples[0].positions != project.examples[0].positions)
            bases_ = std::shared_ptr<Bases>(new Bases{with_only_rig(project, nullptr), bench_.models});
        set_pending(std::nullopt);
    });
}

std::shared_ptr<const Rig> Transferring::source() const {
    const Project& project = bench_.document.project();
    return project.transfer_source ? project.transfer_source : project.rig;
}

bool Transferring::has_target() const {
    const Project& project = bench_.document.project();
    return project.transfer_source && !project.examples.empty();
}

void Transferring::set_source(std::shared_ptr<const Rig> source) {
    Project project = bench_.document.project();
    project.transfer_source = std::move(source);
    project.landmarks.clear();
    bench_.document.commit(tr("Choose Source"), std::move(project));
}

void Transferring::set_pending(std::optional<Pending> pending) {
    pending_ = pending;
    if (pending && bases_ && bench_.view->mirrors)
        bases_->prepare_mirrors();
    Q_EMIT changed();
}

std::optional<Landmark> Transferring::mirrored(const Landmark& pair) {
    if (!bases_ || !bench_.view->mirrors)
        return std::nullopt;
    bases_->prepare_mirrors();
    const Landmark image{bases_->source_mirror.get()->twins[pair.source],
                         bases_->target_mirror.get()->twins[pair.target]};
    const bool is_central = is_same_place(source()->mesh, pair.source, image.source) ||
                            is_same_place(bases_->project.examples.mesh(), pair.target, image.target);
    return is_central ? std::nullopt : std::optional(image);
}

int Transferring::twin_of(int index) {
    const std::optional<Landmark> image = mirrored(landmarks()[index]);
    for (int other = 0; other < count_of(landmarks()) && image; ++other) {
        if (other != index && is_same_place(source()->mesh, landmarks()[other].source, image->source))
            return other;
    }
    return -1;
}

void Transferring::preview_landmarks() {
    const std::shared_ptr<const Rig> rig = bench_.document.final_rig();
    if (!rig || !bench_.solver.is_running() || is_garment_of(*rig, *source()))
        return;
    Rig slid = *rig;
    slide_joints_to_landmarks(slid, *source(), landmarks());
    bench_.document.preview(std::make_shared<const Rig>(std::move(slid)));
}

void Transferring::place(Side side, int vertex) {
    if (!has_target() || std::ranges::count(landmarks(), vertex, side) > 0)
        return;
    if (!pending_ || pending_->side == side)
        return set_pending({{side, vertex, count_of(landmarks()) + 1}});
    std::vector<Landmark> pairs = landmarks();
    pairs.emplace_back().*side = vertex;
    pairs.back().*pending_->side = pending_->vertex;
    if (const std::optional<Landmark> image = mirrored(pairs.back());
        image && std::ranges::none_of(pairs, [&](const Landmark& other) {
            return other.target == image->target || is_same_place(source()->mesh, other.source, image->source);
        }))
        pairs.push_back(*image);
    set_landmarks(tr("Add Landmark"), std::move(pairs));
}

void Transferring::move_landmark(int index, Side side, int vertex) {
    std::vector<Landmark> pairs = landmarks();
    if (index >= count_of(pairs) || std::ranges::count(pairs, vertex, side) > 0)
        return set_pending(std::nullopt);
    const int twin = twin_of(index);
    pairs[index].*side = vertex;
    if (const std::optional<Landmark> image = mirrored(pairs[index]); image && twin >= 0)
        pairs[twin].*side = (*image).*side;
    set_landmarks(tr("Move Landmark"), std::move(pairs));
}

void Transferring::remove_landmark(int index) {
    std::vector<Landmark> pairs = landmarks();
    if (index < 0 || index >= count_of(pairs))
        return set_pending(std::nullopt);
    const int twin = twin_of(index);
    pairs.erase(pairs.begin() + std::max(index, twin));
    if (twin >= 0)
        pairs.erase(pairs.begin() + std::min(index, twin));
    set_landmarks(tr("Delete Landmark"), std::move(pairs));
}

void Transferring::set_landmarks(const QString& text, std::vector<Landmark> landmarks) {
    Project project = bench_.document.project();
    project.landmarks = landmarks;
    bench_.document.commit(text, std::move(project));
    const bool went_by_body =
        result_ && result_->origins.size() == 0 && result_->rig.mesh.surface == bench_.mesh().surface;
    if (landmarks.size() >= fewest_landmarks || went_by_body) { // There, even one landmark tells something.
        run({}, std::move(landmarks), route_);
        preview_landmarks();
    } else if (bases_) {
        QThreadPool::globalInstance()->start([bases = bases_] {
            try {
                bases->get(nullptr);
            } catch (const std::exception&) {
                // The transfer that needs them will meet the same fault, and report it.
            }
        });
    }
}

void Transferring::set_pointwise(bool pointwise) {
    pointwise_ = pointwise;
    if (landmarks().size() >= fewest_landmarks)
        run(tr("Transfer"), landmarks(), route_);
}

void Transferring::set_route(TransferRoute route) {
    route_ = route;
    const bool has_too_few = route == TransferRoute::Surface && landmarks().size() < fewest_landmarks;
    run(tr("Transfer"), has_too_few ? std::vector<Landmark>() : landmarks(), route);
}

void Transferring::suggest() {
    run(tr("Transfer"), {}, route_);
}

void Transferring::skin_garment() {
    run(tr("Skin Garment"), {}, TransferRoute::Garment);
}

void Transferring::run(const QString& text, std::vector<Landmark> landmarks, TransferRoute route) {
    if (!bases_)
        return;
    const TransferOptions options{std::move(landmarks), pointwise_ && route != TransferRoute::Body, route};
    const auto job = [this, options, bases = bases_,
                      project = bench_.document.project()](RigObserver& observer) -> Workbench::Outcome {
        const TransferredProject result = transfer_project(project, bases->get(&observer), options, &observer);
        return {result, [this, transfer = result.transfer] {
                    result_ = transfer;
                    Q_EMIT changed();
                }};
    };
    bench_.run_job(tr("Transferring"), text, job);
}

std::shared_ptr<const TransferResult> Transferring::result() const {
    return result_ && bench_.document.rig().get() == &result_->rig ? result_ : nullptr;
}

} // namespace marrow::ui
