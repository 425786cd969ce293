#include "app/command.h"
#include "core/base/system/system.h"

int main(int argc, char** argv) {
    // The solver frees and asks again for the same megabytes in every round. Handing them back costs a tenth of its
    // time.
    marrow::os::keep_freed_memory();
    marrow::os::print_utf8();
    return marrow::app::run_command_line(marrow::os::utf8_arguments(argc, argv));
}
