/* Preloaded, it leaves room for only 512 bytes in the file at the path FULL. A limit on the process would also hit a
 * driver that keeps its memory in files. */
#define _GNU_SOURCE
#include <errno.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { ROOM = 512 };

ssize_t write(int file, const void *bytes, size_t count) {
    struct stat written, full;
    if (!fstat(file, &written) && !stat(FULL, &full) && written.st_dev == full.st_dev && written.st_ino == full.st_ino) {
        const off_t left = ROOM - lseek(file, 0, SEEK_CUR);
        if (left <= 0) return errno = ENOSPC, -1;
        if (count > (size_t)left) count = (size_t)left;
    }
    return syscall(SYS_write, file, bytes, count);
}
