#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <vector>

/// All that Marrow asks of the operating system beyond the standard library. `posix.cpp` answers for Linux and macOS,
/// and `windows.cpp` for Windows.
namespace marrow::os {

/// Bytes that can be taken without swapping. Unlimited where the system does not say.
double available_memory();

/// The most bytes that this process has held.
double peak_memory();

/// Asks the allocator to keep freed megabytes for the next request, where it can be asked.
void keep_freed_memory();

std::string machine_name();
int process_id();

/// False if that cannot be told.
bool has_ended(int process);

/// Null, with `errno` set, if the file exists or cannot be made.
std::FILE* create_file(const std::filesystem::path& path);

/// A file that vanishes with the process unless it is given a name. Null where the system cannot do that.
std::FILE* create_unnamed_file(const std::filesystem::path& folder);
bool give_name(std::FILE* unnamed, const std::filesystem::path& path);

/// Returns once the bytes would outlast a power cut.
bool flush_to_disk(std::FILE* file);

/// The program's arguments as UTF-8. Windows gives `main` only the letters of its local code page.
std::vector<std::string> utf8_arguments(int count, char** values);

/// Has the terminal show UTF-8.
void print_utf8();

/// Whether the standard error is a terminal that can rewrite a line.
bool errors_go_to_terminal();

} // namespace marrow::os
