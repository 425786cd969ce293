#include "ui/actions/transferring.h"

#include "core/jobs/project_rigs.h"
#include "core/jobs/transferring.h"

#include <QThreadPool>
#include <mutex>

namespace marrow::ui {

struct Transferring::Bases {
    Project project;
    ModelFiles models;
    std::mutex mutex{};
    std::shared_ptr<const CharacterTransfer> ready{};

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
    Q_EMIT changed();
}

void Transferring::place(Side side, int vertex) {
    if (!has_target() || std::ranges::count(landmarks(), vertex, side) > 0)
        return;
    if (!pending_ || pending_->side == side)
        return set_pending({{side, vertex, count_of(landmarks()) + 1}});
    std::vector<Landmark> pairs = landmarks();
    pairs.emplace_back().*side = vertex;
    pairs.back().*pending_->side = pending_->vertex;
    set_landmarks(tr("Add Landmark"), std::move(pairs));
}

void Transferring::move_landmark(int index, Side side, int vertex) {
    std::vector<Landmark> pairs = landmarks();
    if (index >= count_of(pairs) || std::ranges::count(pairs, vertex, side) > 0)
        return set_pending(std::nullopt);
    pairs[index].*side = vertex;
    set_landmarks(tr("Move Landmark"), std::move(pairs));
}

void Transferring::remove_landmark(int index) {
    std::vector<Landmark> pairs = landmarks();
    if (index < 0 || index >= count_of(pairs))
        return set_pending(std::nullopt);
    pairs.erase(pairs.begin() + index);
    set_landmarks(tr("Delete Landmark"), std::move(pairs));
}

void Transferring::set_landmarks(const QString& text, std::vector<Landmark> landmarks) {
    Project project = bench_.document.project();
    project.landmarks = landmarks;
    bench_.document.commit(text, std::move(project));
    const bool went_by_body =
        result_ && result_->origins.size() == 0 && result_->rig.mesh.surface == bench_.mesh().surface;
    if (landmarks.size() >= fewest_landmarks || went_by_body) // There, even one landmark tells something.
        run({}, std::move(landmarks), route_);
    else if (bases_)
        QThreadPool::globalInstance()->start([bases = bases_] {
            try {
                bases->get(nullptr);
            } catch (const std::exception&) {
                // The transfer that needs them will meet the same fault, and report it.
            }
        });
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
