// A device's children. As in Direct3D, one holds its device while its public count is not 0, and a binding or a view
// keeps it alive without showing in that count.
#pragma once

#include "queue.h"

struct Parent {
    ID3D11Device *device;
    Queue &queue;
};

class Held {
public:
    explicit Held(Parent parent) : parent(parent) {}
    virtual ~Held() = 0;
    void hold() { holds++; }
    void drop() {
        if (--holds == 0) delete this;
    }

    const Parent parent;

private:
    std::atomic<ULONG> holds = 0;
};
inline Held::~Held() = default;

// A binding: a hidden reference, or null.
template <class Object>
class Ref {
public:
    Ref(Object *object = nullptr) : object(object) {
        if (object) object->hold();
    }
    Ref(const Ref &other) : Ref(other.object) {}
    ~Ref() {
        if (object) object->drop();
    }
    Ref &operator=(Ref other) {
        std::swap(object, other.object);
        return *this;
    }
    operator Object *() const { return object; }
    Object *operator->() const { return object; }
    Object *get() const { return object; }

private:
    Object *object;
};

// Puts an interface on a class that derives from Held. `Bases` are the interfaces between it and ID3D11DeviceChild.
template <class Interface, class Body = Held, class... Bases>
class Child : public Implements<Interface>, public Body {
public:
    using Body::Body;

    HRESULT WINAPI QueryInterface(REFIID iid, void **out) final {
        return query<Interface, Bases..., ID3D11DeviceChild, IUnknown>(this, iid, out);
    }
    ULONG WINAPI AddRef() final {
        const ULONG count = ++references;
        if (count == 1) {
            this->hold();
            this->parent.device->AddRef();
        }
        return count;
    }
    ULONG WINAPI Release() final {
        const ULONG count = --references;
        if (count == 0) {
            ID3D11Device *device = this->parent.device;
            this->drop();
            device->Release();
        }
        return count;
    }
    void WINAPI GetDevice(ID3D11Device **out) final { give(out, this->parent.device); }

    std::atomic<ULONG> references = 0;
};
