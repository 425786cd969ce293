#include "ui/actions/transferring.h"

#include "core/io/model_file.h"
#include "core/transfer/character_transfer.h"
#include "ui/style/controls.h"

#include <algorithm>
#include <mutex>

#include <QCoreApplication>
#include <QThreadPool>

namespace marrow::ui {

struct Transferring::Bases {
    std::shared_ptr<const Rig> source;
    Example target;
    Mesh mesh;
    std::mutex mutex{};
    std::optional<CharacterTransfer> ready{};

    const CharacterTransfer& get(Monitor* monitor) {
        const std::scoped_lock lock(mutex);
        if (!ready)
            ready.emplace(source, mesh, target.name,
                          load_body_network(installed_body_model(from_qt(QCoreApplication::applicationDirPath()))),
                          monitor);
        return *ready;
    }
};

Transferring::Transferring(Workbench& bench) : bench_(bench) {
    connect(&bench.document, &Document::project_changed, this, [this] {
        const Project& project = bench_.document.project();
        if (!has_target()) {
            bases_.reset();
        } else if (!bases_ || bases_->source != project.transfer_source ||
                   bases_->target.positions != project.examples[0].positions) {
            bases_ = std::shared_ptr<Bases>(
                new Bases{project.transfer_source, project.examples[0], project.examples.mesh()});
        }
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
        run({}, std::move(landmarks));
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
        run(tr("Transfer"), landmarks());
}

void Transferring::suggest() {
    run(tr("Transfer"), {});
}

void Transferring::skin_garment() {
    run(tr("Skin Garment"), {}, TransferRoute::Garment);
}

void Transferring::run(const QString& text, std::vector<Landmark> landmarks, TransferRoute route) {
    if (!bases_)
        return;
    const TransferOptions options{std::move(landmarks), pointwise_, route};
    bench_.solver.start(
        tr("Transferring"), [this, text, options, bases = bases_](RigObserver& observer) -> TaskRunner::Finish {
            return [this, text,
                    result = std::make_shared<const TransferResult>(bases->get(&observer).run(options, &observer))] {
                Project project = bench_.document.project();
                project.rig = {result, &result->rig};
                project.subject_rigs.clear();
                project.landmarks = result->landmarks;
                result_ = result;
                text.isEmpty() ? bench_.document.amend(project) : bench_.document.commit(text, project);
                if (result->may_be_garment)
                    bench_.warn({tr("This looks like clothing that sits on the source's body.").toStdString()},
                                tr("Skin as Garment"), [this] { skin_garment(); });
                else if (!result->doubt.empty())
                    bench_.warn({result->doubt});
            };
        });
}

std::shared_ptr<const TransferResult> Transferring::result() const {
    return result_ && bench_.document.rig().get() == &result_->rig ? result_ : nullptr;
}

} // namespace marrow::ui
