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

    /// For a job that writes the artist's files. It waits for the one that is running, and later ones wait for it.
    void start_unbroken(const QString& title, Job job);

    /// Runs `action` at once, or after the unbroken jobs and all that already waits for them.
    void when_free(std::function<void()> action);

    void cancel();

    /// Until the jobs that were cancelled have left their threads.
    void wait_for_workers() { workers_.clear(); }

    bool is_free() const { return waiting_.empty() && (!current_ || !is_unbroken_); }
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
    /// Just before each snapshot, with those of all subjects if there are several.
    void subject_snapshots(const std::vector<std::shared_ptr<const marrow::Rig>>& rigs);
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

    void launch(const QString& title, Job job, bool live, bool is_unbroken);
    void run(const std::shared_ptr<Channel>& channel, const Job& job);
    void serve_waiting();

    std::shared_ptr<Channel> current_;
    std::list<Worker> workers_;
    std::list<std::function<void()>> waiting_;
    bool paused_ = false;
    bool is_unbroken_ = false;
};

} // namespace marrow::ui
