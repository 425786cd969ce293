#pragma once

#include "app/command.h"
#include "core/jobs/exporting.h"
#include "core/jobs/lightening.h"
#include "core/jobs/presets.h"

namespace marrow::app {

/// The flags that name the outputs and say how they are written.
class OutputFlags {
public:
    void declare(Arguments& arguments);

    /// With the preset's extension on any that has none.
    std::vector<Path> paths() const;

    /// @throws UsageError if one names no format.
    void check() const;

    /// Reduces and bakes what is to be exported, if that was asked for.
    void lighten(const Project& project, Monitor& monitor);

    /// Of each level of detail, after that; empty if it was not.
    std::vector<int> light_triangles() const { return light_ ? light_->triangles : std::vector<int>(); }

    /// Adds every output to `files`. A flag that was given overrules the preset.
    void stage(const Project& project, const Arguments& arguments, SubjectFiles subject_files, StagedFiles& files,
               std::vector<Warning>& warnings) const;

private:
    ExportOptions options_for(const Project& project, const Path& path, const Arguments& arguments) const;

    /// @throws UsageError if `--allow` names no use.
    AvatarTerms terms() const;

    std::vector<std::string> outputs_;
    std::vector<std::string> allowed_;
    const ExportPreset* preset_ = nullptr;
    ExportOptions options_;
    LightOptions lightening_;
    std::optional<LightProject> light_;
};

/// `--unit`, or the same with another prefix.
void declare_unit(Arguments& arguments, const std::string& prefix, Space& space, const std::string& whose);

} // namespace marrow::app
