#pragma once

#include "core/rig/rig.h"

#include <cmath>

namespace marrow {

/// Passes on the reports of one part of a job, as that part of the whole. The whole may be null.
class PartOfJob : public RigObserver {
public:
    PartOfJob(RigObserver* whole, double from, double to) : whole_(whole), from_(from), to_(to) {}

    void report(const Progress& progress) override {
        if (whole_ != nullptr)
            whole_->report({progress.stage, std::lerp(from_, to_, progress.fraction), progress.error_percent});
    }
    bool cancelled() const override { return whole_ != nullptr && whole_->cancelled(); }
    bool wants_snapshot() override { return whole_ != nullptr && whole_->wants_snapshot(); }
    void show(const std::shared_ptr<const Rig>& snapshot) override { whole_->show(snapshot); }
    void show_subjects(const std::vector<std::shared_ptr<const Rig>>& snapshots) override {
        whole_->show_subjects(snapshots);
    }

private:
    RigObserver* whole_;
    double from_;
    double to_;
};

} // namespace marrow
