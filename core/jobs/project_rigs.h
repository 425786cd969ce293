#pragma once

#include "core/jobs/job.h"

#include <functional>

/// A project has one rig, or one for each subject, of which the first is also `Project::rig`. These keep that so.
namespace marrow {

/// None, one, or each subject's.
std::vector<std::shared_ptr<const Rig>> rigs_of(const Project& project);

/// The subject's rig, or the only one. May be null.
std::shared_ptr<const Rig> rig_of(const Project& project, int subject);

/// The project with these in place of all its rigs. Several are its subjects'.
Project with_rigs(Project project, std::vector<Rig> rigs);
Project with_only_rig(Project project, std::shared_ptr<const Rig> rig);

/// The project with one subject's rig replaced, and the others' as they were.
Project with_subjects_rig(Project project, int subject, std::shared_ptr<const Rig> rig);

/// The same for an edit, of which the others take the tree, the names and the weights.
Project with_edited_rig(Project project, int subject, Rig edited);

/// The project with `change` made to each of its rigs.
Project with_each_rig(Project project, const std::function<Rig(Rig)>& change);

/// Among its active examples, or its scans.
bool has_several_subjects(const Project& project);

/// Whether there is a rig, but not yet one for each of several subjects.
bool lacks_subjects_rigs(const Project& project);

/// The examples that the clip `examples` of each of its rigs plays, if they were learned from the present ones.
std::vector<ExampleSet> examples_of_rigs(const Project& project);

/// Whether a rig has paint, locks or motions of the artist's.
bool has_edits(const Project& project);

/// The project with each rig as if nobody had worked on it, so that the next solve starts from nothing.
Project without_artists_work(Project project);

/// The vertices that its one rig was stood up from; null if it was learned from poses, or came another way.
std::shared_ptr<const Points> stood_from(const Project& project);

} // namespace marrow
