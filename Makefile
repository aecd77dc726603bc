PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
CARGO ?= cargo
OBJCOPY ?= objcopy
FOR ?= test

TARGET := $(or $(CARGO_TARGET_DIR),target)
RELEASE := $(TARGET)/release
STAGE := $(TARGET)/stage
SONAME := libd3dstate.so.1
# The Cargo features of a library that is built without the default ones.
LIBRARY_FEATURES := capi
SYSTEM_LIBS := -lpthread -ldl -lm
HEADERS := $(notdir $(wildcard include/*.h))
MANIFEST := VkLayer_D3DSTATE_state.json
SOURCES := Cargo.toml Cargo.lock README.md $(shell find src shaders layer-manifest -type f)
ON_ADAPTER := $(if $(ADAPTER),scripts/adapter.sh "$(ADAPTER)",scripts/drivers.sh lavapipe)

WINDOWS := $(STAGE)/windows
HOST_OBJECTS := $(patsubst examples/d3d11/%.cpp,$(STAGE)/objects/%.o,$(wildcard examples/d3d11/*.cpp))
MINGW := x86_64-w64-mingw32
WINDOWS_SDK = $(shell scripts/windows.sh x86_64 sdk)

.PHONY: all setup demo test test-drivers android macos check-arm64 windows d3d11 conformance bench bench-game bench-peers install uninstall

all: $(STAGE)/$(SONAME) $(STAGE)/libd3dstate.a $(STAGE)/d3dstate

setup:
	scripts/setup.sh --install $(FOR)

demo:
	scripts/setup.sh --install demo
ifeq ($(DISPLAY)$(WAYLAND_DISPLAY),)
	@echo "There is no display, so the demo draws to a file."
	$(CARGO) run -- demo --screenshot "$(CURDIR)/demo.png"
else
	$(CARGO) run --release -- demo
endif

test: setup
	$(ON_ADAPTER) $(CARGO) test
	D3DSTATE_TEST_MASK=extensions $(ON_ADAPTER) $(CARGO) test --test suite

test-drivers:
	scripts/setup.sh drivers
	CARGO="$(CARGO)" scripts/test-drivers.sh $(SHIMS)

android macos:
	FEATURES="$(LIBRARY_FEATURES)" scripts/arm64.sh $@ $(STAGE)/$@

check-arm64:
	FEATURES="$(LIBRARY_FEATURES)" scripts/arm64.sh android --check
	FEATURES="$(LIBRARY_FEATURES)" scripts/arm64.sh macos --check

windows: $(WINDOWS)/x86_64/bin/d3dstate.dll $(WINDOWS)/i686/bin/d3dstate.dll $(WINDOWS)/x86_64/bin/d3dstate.exe

$(WINDOWS)/%/bin/d3dstate.dll: $(SOURCES) $(HEADERS:%=include/%) scripts/windows.sh scripts/debian-rust.sh scripts/package-files.sh $(wildcard cmake/*)
	scripts/setup.sh windows
	scripts/windows.sh $* library $(WINDOWS)/$*

# One at a time, as the first installs the toolchain.
ifneq ($(filter windows,$(MAKECMDGOALS)),)
$(WINDOWS)/i686/bin/d3dstate.dll: | $(WINDOWS)/x86_64/bin/d3dstate.dll
endif

$(WINDOWS)/x86_64/bin/d3dstate.exe: $(WINDOWS)/x86_64/bin/d3dstate.dll
	scripts/windows.sh x86_64 tool $(WINDOWS)/x86_64

d3d11: $(STAGE)/d3d11/d3d11.dll

$(STAGE)/objects/%.o: examples/d3d11/%.cpp $(wildcard examples/d3d11/*.h) include/d3dstate.h | $(WINDOWS)/x86_64/bin/d3dstate.dll
	mkdir -p $(@D)
	$(MINGW)-g++ -std=c++20 -O2 -Wall -Wextra -Wno-missing-field-initializers $(CXXFLAGS) -DNOMINMAX \
		-DVK_USE_PLATFORM_WIN32_KHR -Iinclude -isystem $(WINDOWS_SDK) -c $< -o $@

$(STAGE)/d3d11/d3d11.dll: $(HOST_OBJECTS) $(wildcard examples/d3d11/*.def) $(WINDOWS)/x86_64/bin/d3dstate.dll
	mkdir -p $(@D)
	cp $(WINDOWS)/x86_64/bin/d3dstate.dll $(@D)
	$(MINGW)-gcc -shared -s examples/d3d11/dxgi.def -o $(@D)/dxgi.dll
	$(MINGW)-g++ -shared -static -s $(HOST_OBJECTS) examples/d3d11/d3d11.def -o $@ \
		$(WINDOWS)/x86_64/lib/libd3dstate.dll.a -L$(WINDOWS_SDK) -lvulkan-1

conformance: d3d11
	scripts/setup.sh wine
	scripts/wine.sh x86_64 tests/d3d11/run.sh $(STAGE)/d3d11

bench:
	scripts/setup.sh demo
	$(CARGO) bench --no-default-features --bench states

bench-game:
	benches/game/run.sh

bench-peers:
	benches/peers/run.sh

# Copies, so that `sudo make install` after `make` needs no Rust.
$(STAGE)/whole.a: $(SOURCES)
	scripts/setup.sh build
	$(CARGO) build --release
	mkdir -p $(STAGE)
	cp $(RELEASE)/libd3dstate.a $@

$(STAGE)/d3dstate: $(STAGE)/whole.a
	cp $(RELEASE)/d3dstate $@

$(STAGE)/exports: $(STAGE)/whole.a
	nm --dynamic --defined-only --format=just-symbols $(RELEASE)/libd3dstate.so >$@

# Cargo's own shared library has no soname, so that it works in the build tree.
$(STAGE)/$(SONAME): $(STAGE)/exports
	{ echo '{ global:'; sed 's/$$/;/' $<; echo 'local: *; };'; } >$@.map
	$(CC) -shared -o $@ $$(sed 's/^/-Wl,-u,/' $<) $(STAGE)/whole.a $(SYSTEM_LIBS) $(LDFLAGS) \
		-Wl,-soname,$(SONAME),--version-script=$@.map,--gc-sections,--strip-debug,--no-undefined

# One object whose only global symbols are the C API, so that it can be linked beside other Rust libraries.
$(STAGE)/libd3dstate.a: $(STAGE)/exports
	$(LD) -r --gc-sections --force-group-allocation -o $(STAGE)/d3dstate.o $$(sed -n 's/^d3dstate_/-u &/p' $<) $(STAGE)/whole.a
	$(OBJCOPY) --strip-debug --remove-section='.llvm*' --wildcard --keep-global-symbol='d3dstate_*' $(STAGE)/d3dstate.o
	rm -f $@ && $(AR) rcs $@ $(STAGE)/d3dstate.o

install: all
	install -d "$(DESTDIR)$(PREFIX)"/bin "$(DESTDIR)$(PREFIX)"/include "$(DESTDIR)$(LIBDIR)" \
		"$(DESTDIR)$(PREFIX)"/share/vulkan/explicit_layer.d
	install -m755 $(STAGE)/d3dstate "$(DESTDIR)$(PREFIX)"/bin
	install -m644 $(HEADERS:%=include/%) "$(DESTDIR)$(PREFIX)"/include
	install -m755 $(STAGE)/$(SONAME) "$(DESTDIR)$(LIBDIR)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)"/libd3dstate.so
	install -m644 $(STAGE)/libd3dstate.a "$(DESTDIR)$(LIBDIR)"
	DESTDIR="$(DESTDIR)" scripts/package-files.sh "$(PREFIX)" "$(LIBDIR)" $$(($$(getconf LONG_BIT) / 8)) '$(SYSTEM_LIBS)'
	sed 's|"libd3dstate.so"|"$(LIBDIR)/$(SONAME)"|' layer-manifest/$(MANIFEST) \
		>"$(DESTDIR)$(PREFIX)"/share/vulkan/explicit_layer.d/$(MANIFEST)

uninstall:
	cd "$(DESTDIR)$(PREFIX)" && rm -f bin/d3dstate $(HEADERS:%=include/%) share/vulkan/explicit_layer.d/$(MANIFEST)
	cd "$(DESTDIR)$(LIBDIR)" && rm -f $(SONAME) libd3dstate.so libd3dstate.a pkgconfig/d3dstate.pc && rm -rf cmake/d3dstate
