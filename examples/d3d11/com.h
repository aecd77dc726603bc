// COM's plumbing, and how failures travel: as exceptions inside this DLL, and as HRESULTs out of it.
#pragma once

#include <d3d11_1.h>

#include <atomic>
#include <cstdio>
#include <new>
#include <utility>

struct Failure {
    HRESULT result;
};

inline HRESULT missing(const char *what) {
    fprintf(stderr, "d3d11: not implemented: %s\n", what);
    return E_NOTIMPL;
}
template <class Result>
HRESULT missing(const char *what, Result *out) {
    if (out) *out = {};
    return missing(what);
}
#define MISSING() missing(__func__)

// Failures stay out of line, so that a check costs a draw only its comparison.
[[noreturn, gnu::cold, gnu::noinline]] inline void fail(HRESULT result, const char *expected = nullptr) {
    if (expected) fprintf(stderr, "d3d11: invalid call: expected %s\n", expected);
    throw Failure{result};
}

// For what Direct3D has and this host lacks.
inline void implemented(bool condition, const char *otherwise) {
    if (!condition) fail(missing(otherwise));
}

// For what Direct3D refuses too.
inline void require(bool condition, const char *what) {
    if (!condition) fail(E_INVALIDARG, what);
}

// For a call to d3dstate, which logs its own reasons.
inline void ok(HRESULT result) {
    if (FAILED(result)) fail(result);
}

// Runs the body of a method. Inlining both keeps what the body captures in registers.
template <class Body>
[[gnu::always_inline]] inline HRESULT guard(Body body) noexcept {
    try {
        body();
        return S_OK;
    } catch (Failure failure) {
        return failure.result;
    } catch (const std::bad_alloc &) {
        fputs("d3d11: out of memory\n", stderr);
        return E_OUTOFMEMORY;
    }
}

// A Create method. With a null `out` it only validates.
template <class Object, class Interface, class... Arguments>
HRESULT create(Interface **out, Arguments &&...arguments) {
    if (out) *out = nullptr;
    HRESULT result = guard([&] {
        Object *object = new Object(std::forward<Arguments>(arguments)...);
        object->AddRef();
        if (out) *out = object;
        else object->Release();
    });
    return result == S_OK && !out ? S_FALSE : result;
}

// Answers QueryInterface if `iid` is one of these interfaces, which all start at `self`.
template <class... Interfaces>
HRESULT query(IUnknown *self, REFIID iid, void **out) {
    if (!out) return E_POINTER;
    *out = ((iid == __uuidof(Interfaces)) || ...) ? self : nullptr;
    if (!*out) return E_NOINTERFACE;
    self->AddRef();
    return S_OK;
}

// Gives a Get call's result, with a new reference.
template <class Interface, class Object>
void give(Interface **out, Object *object) {
    if (!out) return;
    *out = static_cast<Interface *>(object);
    if (*out) (*out)->AddRef();
}

struct ComRelease {
    void operator()(IUnknown *object) const { object->Release(); }
};

// The private data that nearly every interface has.
template <class... Interfaces>
struct Implements : Interfaces... {
    HRESULT WINAPI GetPrivateData(REFGUID, UINT *, void *) override { return MISSING(); }
    HRESULT WINAPI SetPrivateData(REFGUID, UINT, const void *) override { return MISSING(); }
    HRESULT WINAPI SetPrivateDataInterface(REFGUID, const IUnknown *) override { return MISSING(); }
};

// An object that goes with its last reference.
template <class... Interfaces>
class Counted : public Implements<Interfaces...> {
public:
    virtual ~Counted() = default;
    ULONG WINAPI AddRef() final { return ++references; }
    ULONG WINAPI Release() final {
        ULONG count = --references;
        if (count == 0) delete this;
        return count;
    }

private:
    std::atomic<ULONG> references = 0;
};
