#include "app/command.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/io/text.h"
#include "ui/application.h"

#include <CLI/CLI.hpp>

#include <iostream>

namespace marrow::app {
namespace {

constexpr int failure = 1;
constexpr int bad_usage = 2;

std::string program = "marrow"; ///< As it was started.

struct Subcommand {
    std::string name;
    std::string summary;
    std::unique_ptr<Command> command;
};

std::vector<Subcommand> subcommands() {
    std::vector<Subcommand> all;
    all.push_back({"rig", "Rig one mesh, poses or raw scans, with no settings", make_rig_command()});
    all.push_back({"learn", "Learn a skeleton and weights from example poses", make_learn_command()});
    all.push_back({"predict", "Predict a skeleton and weights for one mesh", make_predict_command()});
    all.push_back({"transfer", "Move a rig to another mesh", make_transfer_command()});
    all.push_back({"animate", "Play a motion file or a built-in motion on a rig", make_animate_command()});
    all.push_back({"fit", "Pose a rig to captured frames, as a clip", make_fit_command()});
    all.push_back({"check", "Try a rig in hard poses, and name what is wrong and where", make_check_command()});
    all.push_back({"convert", "Write a rig, mesh or project in another format", make_convert_command()});
    all.push_back({"info", "Describe what files hold", make_info_command()});
    all.push_back({"sample", "Write the sample's meshes, to try the other subcommands on", make_sample_command()});
    return all;
}

int complain(const std::string& message, int status) {
    std::cerr << "marrow: " << message << (status == bad_usage ? "\nRun with --help for the usage.\n" : "\n");
    return status;
}

int run_guarded(Command& command, int threads) {
    try {
        with_threads(threads, [&] { command.run(); });
        return 0;
    } catch (const UsageError& error) {
        return complain(error.what(), bad_usage);
    } catch (const Cancelled&) {
        return complain("Interrupted. Nothing was written.", failure);
    } catch (const std::bad_alloc&) {
        return complain("The memory ran out. Use fewer examples or a lighter mesh.", failure);
    } catch (const std::exception& error) {
        return complain(error.what(), failure);
    }
}

} // namespace

void Arguments::required(const std::string& name, std::string& value, const std::string& help) {
    parser_.add_option(name, value, help)->required()->type_name("");
}

void Arguments::positional(const std::string& name, std::vector<std::string>& values, const std::string& help) {
    parser_.add_option(name, values, help)->type_name("");
}

void Arguments::flag(const std::string& name, bool& value, const std::string& help) {
    parser_.add_flag(name, value, help);
}

void Arguments::text(const std::string& name, const std::string& kind, std::string& value, const std::string& help) {
    parser_.add_option(name, value, help)->type_name(kind);
}

void Arguments::repeated(const std::string& name, const std::string& kind, std::vector<std::string>& values,
                         const std::string& help) {
    parser_.add_option(name, values, help)->type_name(kind)->allow_extra_args(false);
}

void Arguments::custom(const std::string& name, const std::string& kind,
                       const std::function<bool(const std::string&)>& accept, const std::string& help) {
    const auto take = [=](const std::string& given) {
        if (!accept(given))
            throw CLI::ValidationError(name + " takes " + kind + ", not " + quote(given) + ".");
    };
    parser_.add_option_function<std::string>(name, take, help)->type_name(kind);
}

void Arguments::integer(const std::string& name, int& value, int low, int high, const std::string& help) {
    const auto accept = [=, &value](const std::string& given) {
        const std::int64_t number = parse_integer(given).value_or(low - 1);
        value = static_cast<int>(number);
        return number >= low && number <= high;
    };
    custom(name, std::to_string(low) + ".." + std::to_string(high), accept, help);
}

void Arguments::number(const std::string& name, double& value, double low, double high, const std::string& help) {
    const auto accept = [=, &value](const std::string& given) {
        value = parse_number(given).value_or(low - 1);
        return value >= low && value <= high;
    };
    custom(name, format_number(low) + ".." + format_number(high), accept, help);
}

bool Arguments::was_given(const std::string& name) const {
    const CLI::Option* option = parser_.get_option_no_throw(name);
    return option != nullptr && option->count() > 0;
}

void Arguments::count(const std::string& name, std::optional<int>& value, const std::string& help) {
    const auto accept = [&value](const std::string& given) {
        const std::int64_t number = parse_integer(given).value_or(0);
        value =
            given == "auto" ? std::nullopt : std::optional(static_cast<int>(std::min<std::int64_t>(number, 1 << 30)));
        return given == "auto" || number > 0;
    };
    custom(name, "N|auto", accept, help);
}

std::filesystem::path program_folder() {
    return to_path(ui::program_folder(program));
}

int run_command_line(const std::vector<std::string>& words) {
    if (!words.empty())
        program = words[0];
    CLI::App parser("Marrow rigs 3D characters. With no subcommand, it opens its window.", "marrow");
    parser.set_version_flag("--version", "marrow " MARROW_VERSION);
    parser.require_subcommand(0, 1);
    parser.get_formatter()->column_width(36);
    std::vector<std::string> files;
    Arguments(parser).positional("FILE", files, "Meshes, folders or a project to open in the window");
    int threads = 0;
    const std::vector<Subcommand> all = subcommands();
    for (const Subcommand& subcommand : all) {
        Arguments arguments(*parser.add_subcommand(subcommand.name, subcommand.summary));
        subcommand.command->declare(arguments);
        arguments.integer("--threads", threads, 1, 1024, "Use at most this many threads (default: all)");
    }
    try {
        parser.parse(std::vector(words.rbegin(), words.rend() - (words.empty() ? 0 : 1))); // It takes them last first.
    } catch (const CLI::ParseError& error) {
        return error.get_exit_code() == 0 ? parser.exit(error) : complain(error.what(), bad_usage);
    }
    for (const Subcommand& subcommand : all) {
        if (parser.got_subcommand(subcommand.name))
            return files.empty() ? run_guarded(*subcommand.command, threads)
                                 : complain("Unexpected argument " + quote(files[0]) + ".", bad_usage);
    }
    for (const std::string& file : files) {
        if (std::error_code error;
            file.find_first_of("./#%") == std::string::npos && !std::filesystem::exists(to_path(file), error))
            return complain(quote(file) + " is neither a subcommand nor a file.", bad_usage);
    }
    return ui::run_application(program, files);
}

} // namespace marrow::app
