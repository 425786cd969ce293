#pragma once

#include "core/rig/rig.h"

#include <QObject>

#include <functional>
#include <list>
#include <thread>

namespace marrow::ui {

/// Runs one long job at a time on a worker thread, and relays what it reports to the window's thread.
/// A job that is cancelled is heard from no more, and nothing waits for it but the runner's own end.
class TaskRunner : public QObject {
    Q_OBJECT

public:
    /// What a job wants done with its result, on the window's thread.
    using Finish = std::function<void()>;
    using Job = std::function<Finish(RigObserver&)>;

    TaskRunner() = default;
    ~TaskRunner() override;

    /// Cancels the job that is running, if any. @param live whether to ask the job for snapshots.
    void start(const QString& title, Job job, bool live = false);

    void cancel();

    bool is_running() const { return current_ != nullptr; }
    bool is_paused() const { return paused_; }

    /// The job then waits after each step that it reports.
    void set_paused(bool paused);

    /// Pauses, and lets the job take one more step.
    void step();

Q_SIGNALS:
    void started(const QString& title);
    void progressed(const marrow::Progress& progress);
    void snapshot(const std::shared_ptr<const marrow::Rig>& rig);
    void paused_changed();
    void failed(const QString& problem, const QString& remedy);

    /// However it ended, and before its result is used.
    void ended();

private:
    class Channel;

    struct Worker {
        std::shared_ptr<Channel> channel;
        std::jthread thread;
    };

    void run(const std::shared_ptr<Channel>& channel, const Job& job);

    std::shared_ptr<Channel> current_;
    std::list<Worker> workers_;
    bool paused_ = false;
};

/// Runs `work` on a pool thread, and then its result on the window's thread, unless `context` is gone by then.
/// For small chores with no progress to show. A chore that fails is dropped.
void run_in_background(QObject* context, std::function<TaskRunner::Finish()> work);

} // namespace marrow::ui
