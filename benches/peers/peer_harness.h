/* For the Windows programs: failing, printing and timing. Include the Windows headers first. */
#ifndef PEER_HARNESS_H
#define PEER_HARNESS_H

#include <fcntl.h>
#include <io.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(a) (sizeof(a) / sizeof((a)[0]))
#define CHECK(call) check((call), #call)

static inline void check(HRESULT hr, const char *what)
{
    if (FAILED(hr)) {
        fprintf(stderr, "FAILED 0x%08lx: %s\n", hr, what);
        exit(1);
    }
}

/* A function, because the COM macros evaluate their first argument twice. */
static inline ULONG release(void *object)
{
    return IUnknown_Release((IUnknown *)object);
}

/* Unbuffered, LF only: the output survives a crash and is plain TSV. */
static inline void init_output(void)
{
    _setmode(_fileno(stdout), _O_BINARY);
    _setmode(_fileno(stderr), _O_BINARY);
    setvbuf(stdout, NULL, _IONBF, 0);
    setvbuf(stderr, NULL, _IONBF, 0);
}

static inline double now_ns(void)
{
    LARGE_INTEGER t, f;
    QueryPerformanceCounter(&t);
    QueryPerformanceFrequency(&f);
    return t.QuadPart * (1e9 / f.QuadPart);
}

/* ---- CPU clocks --------------------------------------------------------
 * Wine's GetThreadTimes and GetProcessTimes tick at 10 ms, too coarse here,
 * so these ask Linux for the same process's clocks directly. */

enum { SYS_GETPID = 39, SYS_CLOCK_GETTIME = 228, PROCESS_CLOCK = 2, THREAD_CLOCK = 3 };

static inline int64_t linux_call(int64_t number, int64_t a, void *b)
{
    __asm__ volatile("syscall" : "+a"(number) : "D"(a), "S"(b) : "rcx", "r11", "memory");
    return number;
}

static inline double cpu_ns(int clock)
{
    int64_t ts[2] = {0, 0};
    CHECK(linux_call(SYS_CLOCK_GETTIME, clock, ts) ? E_FAIL : S_OK);
    return ts[0] * 1e9 + ts[1];
}

/* The threads that a DLL has for draws: they translate state, submit, and recycle what has completed. The driver's
 * threads and the compilers are not among them, and the reference host has none. */
static const char *const worker_names[] = {"dxvk-cs", "dxvk-submit", "dxvk-queue", "wined3d_cs"};

typedef struct { int thread[COUNT(worker_names)]; } Workers;

static inline Workers find_workers(void)
{
    int pid = linux_call(SYS_GETPID, 0, NULL);
    char path[MAX_PATH + 64], name[32];
    WIN32_FIND_DATAA entry;
    Workers workers = {{0}};
    BOOL any = FALSE;

    snprintf(path, sizeof path, "Z:\\proc\\%d\\task\\*", pid);
    HANDLE dir = FindFirstFileA(path, &entry);
    for (BOOL more = dir != INVALID_HANDLE_VALUE; more; more = FindNextFileA(dir, &entry)) {
        snprintf(path, sizeof path, "Z:\\proc\\%d\\task\\%s\\comm", pid, entry.cFileName);
        FILE *f = fopen(path, "r");
        if (!f)
            continue;
        const int id = atoi(entry.cFileName), named = fscanf(f, "%31s", name) == 1;
        fclose(f);
        for (unsigned n = 0; id && named && n < COUNT(worker_names); n++) {
            if (strcmp(name, worker_names[n]))
                continue;
            /* A worker has the lowest ID with its name, because the threads that it starts inherit the name. */
            workers.thread[n] = workers.thread[n] ? min(workers.thread[n], id) : id;
            any = TRUE;
        }
    }
    FindClose(dir);
    CHECK(any || GetModuleHandleA("d3dstate.dll") ? S_OK : E_FAIL);
    return workers;
}

static inline double workers_ns(const Workers *workers)
{
    double ns = 0;
    for (unsigned n = 0; n < COUNT(worker_names); n++) {
        if (workers->thread[n])
            ns += cpu_ns((int)(~(unsigned)workers->thread[n] << 3 | 6)); /* Linux's ID of one thread's clock */
    }
    return ns;
}

/* Waits until background threads (pipeline compilers) have gone quiet. */
static inline void settle(void)
{
    for (int i = 0; i < 200; i++) {
        double before = cpu_ns(PROCESS_CLOCK);
        Sleep(50);
        if (cpu_ns(PROCESS_CLOCK) - before < 2e6)
            break;
    }
}

#endif
