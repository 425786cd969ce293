#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace CLI { // NOLINT(readability-identifier-naming)
class App;
}

namespace marrow::app {

/// Flags that make no sense together. The exit status is 2.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Declares a subcommand's arguments. It hides CLI11, which takes long to compile, from the subcommands.
class Arguments {
public:
    explicit Arguments(CLI::App& parser) : parser_(parser) {}

    void required(const std::string& name, std::string& value, const std::string& help);
    void positional(const std::string& name, std::vector<std::string>& values, const std::string& help);
    void flag(const std::string& name, bool& value, const std::string& help);
    void text(const std::string& name, const std::string& kind, std::string& value, const std::string& help);

    /// May be given several times, with one value each.
    void repeated(const std::string& name, const std::string& kind, std::vector<std::string>& values,
                  const std::string& help);

    void integer(const std::string& name, int& value, int low, int high, const std::string& help);
    void number(const std::string& name, double& value, double low, double high, const std::string& help);

    /// Whether the user gave that flag. False too if the subcommand has none such.
    bool was_given(const std::string& name) const;

    /// A count, or "auto" for none.
    void count(const std::string& name, std::optional<int>& value, const std::string& help);

    /// @param accept takes the text, and returns false if it is none of `kind`.
    void custom(const std::string& name, const std::string& kind, const std::function<bool(const std::string&)>& accept,
                const std::string& help);

    template <class Value>
    void choice(const std::string& name, Value& value, std::vector<std::pair<std::string, Value>> choices,
                const std::string& help) {
        std::string kind;
        for (const auto& [word, meaning] : choices)
            kind += (kind.empty() ? "" : "|") + word;
        const auto accept = [&value, choices = std::move(choices)](const std::string& given) {
            for (const auto& [word, meaning] : choices) {
                if (word == given) {
                    value = meaning;
                    return true;
                }
            }
            return false;
        };
        custom(name, kind, accept, help);
    }

private:
    CLI::App& parser_;
};

class Command {
public:
    virtual ~Command() = default;
    virtual void declare(Arguments& arguments) = 0;

    /// @throws Error or UsageError
    virtual void run() = 0;
};

/// The folder that holds the running program.
std::filesystem::path program_folder();

std::unique_ptr<Command> make_rig_command();
std::unique_ptr<Command> make_learn_command();
std::unique_ptr<Command> make_predict_command();
std::unique_ptr<Command> make_transfer_command();
std::unique_ptr<Command> make_animate_command();
std::unique_ptr<Command> make_fit_command();
std::unique_ptr<Command> make_check_command();
std::unique_ptr<Command> make_convert_command();
std::unique_ptr<Command> make_info_command();
std::unique_ptr<Command> make_sample_command();

/// Parses the command line, which is UTF-8 and starts with the program, and runs what it names. Returns the exit
/// status. With no subcommand, that is the window.
int run_command_line(const std::vector<std::string>& words);

} // namespace marrow::app
