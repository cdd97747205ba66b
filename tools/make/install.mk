# The libraries, `make install` and `make dist`.
PREFIX_IS_EXPORTED := $(call exported,PREFIX)
PREFIX ?= /usr/local
SONAME = libmhdref.so.0
OBJCOPY ?= objcopy
TARBALL = $(BUILD)/mhdref-$(VERSION).tar.gz

all: $(BUILD)/libmhdref.a $(BUILD)/libmhdref.so

# One object in which only the public names are global, so that ours never clash with a host's.
$(BUILD)/obj/public.o: $(LIBRARY)
	$(LD) -r -o $@ $^
	$(OBJCOPY) --wildcard --keep-global-symbol='mhdref_*' $@

$(BUILD)/libmhdref.a: $(BUILD)/obj/public.o
	$(AR) rcs $@ $<

$(BUILD)/libmhdref.so: $(BUILD)/obj/public.o
	$(LINK) -shared -Wl,-soname,$(SONAME) $< $(LDLIBS)
	ln -sf libmhdref.so $(BUILD)/$(SONAME)

.PHONY: install dist
install: export TO = $(DESTDIR)$(PREFIX)
install: export PREFIX := $(PREFIX)
install: all
	@[ -z "$(PREFIX_IS_EXPORTED)" ] || [ -e "$$TO/bin/mhdref" ] || [ -z "$$(ls -A "$$TO" 2>/dev/null)" ] || \
	    { echo "the exported PREFIX holds files that we did not make; to install there: make install PREFIX=\"$$PREFIX\"" >&2; exit 2; }
	mkdir -p "$$TO/bin" "$$TO/include" "$$TO/lib/pkgconfig" "$$TO/share/man/man1" "$$TO/share/mhdref" "$$TO/share/doc/mhdref"
	install -m 755 $(BUILD)/mhdref "$$TO/bin"
	install -m 644 ref/mhdref.h "$$TO/include"
	install -m 644 $(BUILD)/libmhdref.a "$$TO/lib"
	install -m 755 $(BUILD)/libmhdref.so "$$TO/lib/$(SONAME)"
	ln -sf $(SONAME) "$$TO/lib/libmhdref.so"
	printf '%s\n' "prefix=$$(printf %s "$$PREFIX" | sed 's/ /\\ /g')" 'libdir=$${prefix}/lib' 'includedir=$${prefix}/include' \
	    'Name: mhdref' 'Description: A reference solver for inductionless MHD with variable density' \
	    'Version: $(VERSION)' 'Cflags: -I$${includedir}' 'Libs: -L$${libdir} -Wl,-rpath,$${libdir} -lmhdref' \
	    'Libs.private: $(LDLIBS)' >"$$TO/lib/pkgconfig/mhdref.pc"
	tools/install/manual.sh $(BUILD)/mhdref >"$$TO/share/man/man1/mhdref.1"
	cp -R cases "$$TO/share/mhdref"
	cp -R docs/. $(wildcard CHANGELOG.md) "$$TO/share/doc/mhdref"

dist: $(MARK)
	tar -czf $(TARBALL) --owner=0 --group=0 --exclude=__pycache__ --transform='s,^,mhdref-$(VERSION)/,' \
	    $(PROJECT)
