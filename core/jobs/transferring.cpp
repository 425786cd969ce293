#include "core/jobs/transferring.h"

#include "core/autorig/kept_work.h"
#include "core/base/assertion.h"
#include "core/io/landmark_file.h"
#include "core/io/model_file.h"
#include "core/jobs/placing.h"
#include "core/jobs/project_rigs.h"
#include "core/skin/check.h"
#include "core/transfer/character_transfer.h"

namespace marrow {

std::shared_ptr<const CharacterTransfer> prepare_transfer(const Project& project, const ModelFiles& models,
                                                          Monitor* monitor) {
    MARROW_ASSERT(project.transfer_source && !project.examples.empty());
    return std::make_shared<const CharacterTransfer>(project.transfer_source, project.examples.mesh(),
                                                     character_name(project), load_body_network(models.body), monitor);
}

TransferredProject transfer_project(Project project, const CharacterTransfer& prepared, const TransferOptions& options,
                                    Monitor* monitor) {
    const auto transfer = std::make_shared<TransferResult>(prepared.run(options, monitor));
    const std::shared_ptr<const Rig> old = project.rig;
    const std::string subject = character_name(project);
    project.landmarks = transfer->landmarks;
    TransferredProject result{{with_only_rig(std::move(project), {transfer, &transfer->rig})}, transfer};
    if (transfer->may_be_garment)
        result.warnings.push_back({.kind = WarningKind::Garment,
                                   .subject = subject,
                                   .cause = "It looks like clothing on the rig's body.",
                                   .remedy = "If it is, say so.",
                                   .flag = "--garment"});
    if (!transfer->doubt.empty())
        result.warnings.push_back({.kind = WarningKind::Match,
                                   .subject = subject,
                                   .cause = transfer->doubt,
                                   .bone_ids = transfer->doubtful_bones,
                                   .vertices = transfer->doubtful_vertices});
    if (old)
        keep_work(transfer->rig, *old, {}, result.warnings);
    add_findings(transfer->rig, options.route == TransferRoute::Garment ? SkinCovers::PartOfIt : SkinCovers::Body,
                 subject, result.warnings);
    return result;
}

std::vector<Landmark> read_transfer_landmarks(const Project& project, const Path& path) {
    MARROW_ASSERT(project.transfer_source != nullptr);
    return read_landmarks(path, project.transfer_source->mesh.vertex_count(), project.examples.mesh().vertex_count());
}

} // namespace marrow
