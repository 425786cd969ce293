#include "app/command.h"

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

int main(int argc, char** argv) {
#ifdef M_TRIM_THRESHOLD
    // The solver frees and asks again for the same megabytes in every round. Handing them back costs a tenth of its
    // time.
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
#endif
    return marrow::app::run_command_line(argc, argv);
}
