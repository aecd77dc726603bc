/* Preloaded, it leaves room for only ROOM bytes in each file whose path starts with FULL. A limit on the process would
 * also hit a driver that keeps its memory in files. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#ifndef ROOM
#define ROOM 512
#endif

static int is_on_the_full_disk(int file) {
    char link[32], path[sizeof FULL] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return readlink(link, path, sizeof path - 1) > 0 && !strcmp(path, FULL);
}

ssize_t write(int file, const void *bytes, size_t count) {
    if (is_on_the_full_disk(file)) {
        const off_t left = ROOM - lseek(file, 0, fcntl(file, F_GETFL) & O_APPEND ? SEEK_END : SEEK_CUR);
        if (left <= 0) return errno = ENOSPC, -1;
        if (count > (size_t)left) count = (size_t)left;
    }
    return syscall(SYS_write, file, bytes, count);
}
