#include "ui/document/task_runner.h"

#include <QElapsedTimer>

#include <atomic>
#include <condition_variable>
#include <mutex>

namespace marrow::ui {

/// The observer that a job sees.
class TaskRunner::Channel : public RigObserver, public std::enable_shared_from_this<Channel> {
public:
    Channel(TaskRunner& runner, bool live) : runner_(runner), live_(live) {}

    /// Runs `action` on the window's thread, if this job is still the current one by then.
    void post(std::function<void()> action) {
        QMetaObject::invokeMethod(
            &runner_,
            [self = shared_from_this(), action = std::move(action)] {
                if (self->runner_.current_ == self)
                    action();
            },
            Qt::QueuedConnection);
    }

    void report(const Progress& progress) override {
        post([this, progress] { Q_EMIT runner_.progressed(progress); });
        std::unique_lock lock(mutex_);
        if (allowance_ > 0)
            --allowance_;
        changed_.wait(lock, [&] { return allowance_ != 0 || cancelled_; });
    }

    bool cancelled() const override { return cancelled_; }

    /// Not before the window has drawn the last one, and never so often that they slow the solve much.
    bool wants_snapshot() override {
        const std::scoped_lock lock(mutex_);
        const bool is_due = !since_snapshot_.isValid() ||
                            (!in_flight_ && since_snapshot_.elapsed() > std::max<qint64>(40, 3 * snapshot_cost_));
        if (!live_ || (allowance_ < 0 && !is_due))
            return false;
        since_snapshot_.start();
        return true;
    }

    void show(const std::shared_ptr<const Rig>& snapshot) override {
        snapshot_cost_ = since_snapshot_.restart();
        in_flight_ = true;
        post([this, snapshot, subjects = std::exchange(subjects_, {})] {
            Q_EMIT runner_.subject_snapshots(subjects);
            Q_EMIT runner_.snapshot(snapshot);
            in_flight_ = false;
        });
    }

    void show_subjects(const std::vector<std::shared_ptr<const Rig>>& snapshots) override { subjects_ = snapshots; }

    /// How many more steps the job may report before it waits; -1 for any number.
    void allow(int steps) {
        const std::scoped_lock lock(mutex_);
        allowance_ = steps;
        changed_.notify_all();
    }

    void cancel() {
        cancelled_ = true;
        allow(-1);
    }

    std::atomic<bool> done = false;

private:
    TaskRunner& runner_;
    bool live_;
    std::atomic<bool> cancelled_ = false;
    std::atomic<bool> in_flight_ = false;
    std::mutex mutex_;
    std::condition_variable changed_;
    int allowance_ = -1;
    QElapsedTimer since_snapshot_;
    qint64 snapshot_cost_ = 0;
    std::vector<std::shared_ptr<const Rig>> subjects_; ///< Of the snapshot that is about to be shown.
};

TaskRunner::~TaskRunner() {
    if (current_)
        current_->cancel();
    workers_.clear();
}

void TaskRunner::start(const QString& title, Job job, bool live) {
    when_free([=, this, job = std::move(job)] { launch(title, job, live, false); });
}

void TaskRunner::start_unbroken(const QString& title, Job job) {
    waiting_.emplace_back([=, this, job = std::move(job)] { launch(title, job, false, true); });
    serve_waiting();
}

void TaskRunner::launch(const QString& title, Job job, bool live, bool is_unbroken) {
    if (current_)
        current_->cancel();
    is_unbroken_ = is_unbroken;
    workers_.remove_if([](const Worker& worker) { return worker.channel->done.load(); });
    current_ = std::make_shared<Channel>(*this, live);
    paused_ = false;
    workers_.push_back(
        {current_, std::jthread([this, channel = current_, job = std::move(job)] { run(channel, job); })});
    Q_EMIT started(title);
}

void TaskRunner::when_free(std::function<void()> action) {
    if (is_free())
        action();
    else
        waiting_.push_back(std::move(action));
}

void TaskRunner::serve_waiting() {
    while (!current_ && !waiting_.empty()) {
        const std::function<void()> action = std::move(waiting_.front());
        waiting_.pop_front();
        action();
    }
}

void TaskRunner::run(const std::shared_ptr<Channel>& channel, const Job& job) {
    Finish finish;
    const auto fail = [&](const std::string& problem, const std::string& remedy) {
        finish = [=, this] { Q_EMIT failed(QString::fromStdString(problem), QString::fromStdString(remedy)); };
    };
    try {
        const CancellationScope scope(channel.get());
        finish = job(*channel);
    } catch (const Error& error) {
        fail(error.problem(), error.remedy());
    } catch (const std::bad_alloc&) {
        fail("The memory ran out.", "Close other programs, or use fewer examples or a lighter mesh.");
    } catch (const std::exception& error) {
        fail(std::string("Something went wrong: ") + error.what() + ".",
             "Your work is unchanged. Save it, and try again.");
    }
    channel->post([this, finish] {
        current_.reset();
        paused_ = false;
        Q_EMIT ended();
        if (finish)
            finish();
        serve_waiting();
    });
    channel->done = true;
}

void TaskRunner::cancel() {
    if (!current_)
        return;
    std::exchange(current_, nullptr)->cancel();
    paused_ = false;
    Q_EMIT ended();
    serve_waiting();
}

void TaskRunner::set_paused(bool paused) {
    if (!current_)
        return;
    paused_ = paused;
    current_->allow(paused ? 0 : -1);
    Q_EMIT paused_changed();
}

void TaskRunner::step() {
    if (!current_)
        return;
    paused_ = true;
    current_->allow(1);
    Q_EMIT paused_changed();
}

} // namespace marrow::ui
