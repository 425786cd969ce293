#ifdef _WIN32

#include "core/base/error.h"
#include "core/base/system/system.h"

// The others need this one first.
#include <windows.h>

#include <fcntl.h>
#include <io.h>
#include <psapi.h>
#include <shellapi.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <limits>

namespace marrow::os {

double available_memory() {
    MEMORYSTATUSEX status{};
    status.dwLength = sizeof status;
    return GlobalMemoryStatusEx(&status) ? static_cast<double>(std::min(status.ullAvailPhys, status.ullAvailPageFile))
                                         : std::numeric_limits<double>::infinity();
}

double peak_memory() {
    PROCESS_MEMORY_COUNTERS counters{};
    K32GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
    return static_cast<double>(counters.PeakWorkingSetSize);
}

void keep_freed_memory() {}

std::string machine_name() {
    std::array<wchar_t, MAX_COMPUTERNAME_LENGTH + 1> name{};
    auto length = static_cast<DWORD>(name.size());
    GetComputerNameW(name.data(), &length);
    return to_text(name.data());
}

int process_id() {
    return static_cast<int>(GetCurrentProcessId());
}

bool has_ended(int process) {
    if (process <= 0)
        return false;
    HANDLE handle = OpenProcess(SYNCHRONIZE, FALSE, static_cast<DWORD>(process));
    if (handle == nullptr)
        return GetLastError() == ERROR_INVALID_PARAMETER;
    const bool is_over = WaitForSingleObject(handle, 0) == WAIT_OBJECT_0;
    CloseHandle(handle);
    return is_over;
}

std::FILE* create_file(const std::filesystem::path& path) {
    // The older of the two C libraries has no "x" mode.
    const int file = _wopen(path.c_str(), _O_CREAT | _O_EXCL | _O_WRONLY | _O_BINARY, _S_IREAD | _S_IWRITE);
    return file < 0 ? nullptr : _fdopen(file, "wb");
}

std::FILE* create_unnamed_file(const std::filesystem::path& /*folder*/) {
    return nullptr;
}

bool give_name(std::FILE* /*unnamed*/, const std::filesystem::path& /*path*/) {
    return false;
}

bool flush_to_disk(std::FILE* file) {
    return std::fflush(file) == 0 && _commit(_fileno(file)) == 0;
}

std::vector<std::string> utf8_arguments(int count, char** values) {
    int wide_count = 0;
    wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &wide_count);
    if (wide == nullptr)
        return {values, values + count};
    std::vector<std::string> arguments;
    for (int index = 0; index < wide_count; ++index)
        arguments.push_back(to_text(wide[index]));
    LocalFree(wide);
    return arguments;
}

void print_utf8() {
    SetConsoleOutputCP(CP_UTF8);
}

bool errors_go_to_terminal() {
    HANDLE errors = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode = 0;
    return GetConsoleMode(errors, &mode) && SetConsoleMode(errors, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

} // namespace marrow::os

#endif
