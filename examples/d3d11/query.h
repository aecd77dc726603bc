// Events. A predicate can be created and bound, but not begun, and a draw under one fails.
#pragma once

#include "child.h"

// ID3D11Predicate adds no method to ID3D11Query.
struct Query final : Child<ID3D11Predicate, Held, ID3D11Query, ID3D11Asynchronous> {
    Query(Parent parent, const D3D11_QUERY_DESC *stated, D3D11_QUERY kind) : Child(parent) {
        require(stated, "a description");
        implemented(stated->Query == kind, "this kind of query");
        desc = *stated;
    }
    UINT WINAPI GetDataSize() override { return sizeof(BOOL); }
    void WINAPI GetDesc(D3D11_QUERY_DESC *out) override { *out = desc; }

    D3D11_QUERY_DESC desc;
    uint64_t submission = 0; // The one that End was recorded in.
};
