#include "core/skin/check.h"

#include "app/command.h"
#include "app/report.h"
#include "core/anatomy/body_plan.h"
#include "core/io/load/load_asset.h"
#include "core/io/text.h"

#include <iostream>

namespace marrow::app {
namespace {

class CheckCommand : public Command {
    void declare(Arguments& arguments) override {
        arguments.required("RIG", file_, "A skinned file or a project");
        arguments.flag("--garment", is_garment_, "It covers only a part of the body, so bare joints are no fault");
        arguments.flag("--json", as_json_, "Print JSON");
        arguments.flag("--strict", is_strict_, "Exit with status 1 if anything is found");
    }

    void run() override {
        Warnings sentences;
        const Rig rig = load_rig(to_path(file_), {}, sentences);
        if (rig.mesh.triangles().empty())
            throw InputError(file_, "has no faces, so its skin cannot be tried", "Check a rig of a mesh.");
        for (const std::string& sentence : sentences)
            std::cerr << "warning: " << sentence << "\n";
        const RigCheck check = check_rig(rig, is_garment_ ? SkinCovers::PartOfIt : SkinCovers::Body);
        if (as_json_) {
            Report report{{"file", file_},
                          {"body", body_name(rig.body)},
                          {"poses", check.poses},
                          {"torn_percent", check.torn_percent}};
            describe_warnings(check.findings, &rig, report);
            std::cout << to_json_text(report);
        } else {
            std::cout << file_ << ": tried in " << check.poses.size() << " poses, which stretch or crush "
                      << format_rounded(check.torn_percent) << "% of its skin.\n";
            for (const Warning& finding : check.findings)
                std::cout << "  " << describe(finding) << "\n";
            std::cout << (check.findings.empty() ? "  Nothing was found.\n" : "");
        }
        if (is_strict_ && !check.findings.empty())
            throw InputError(file_, "did not pass the check", "Mend what was found, or leave out --strict.");
    }

    std::string file_;
    bool is_garment_ = false;
    bool as_json_ = false;
    bool is_strict_ = false;
};

} // namespace

std::unique_ptr<Command> make_check_command() {
    return std::make_unique<CheckCommand>();
}

} // namespace marrow::app
