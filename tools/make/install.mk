# The libraries, `make install` and `make dist`.
SONAME = libmhdref.so.0
OBJCOPY ?= objcopy
TARBALL = $(BUILD)/mhdref-$(VERSION).tar.gz

all: $(BUILD)/libmhdref.a $(BUILD)/libmhdref.so

# One object in which only the public names are global, so that ours never clash with a host's.
$(BUILD)/obj/public.o: $(LIBRARY)
	$(call brief,link $@)$(LD) -r -o $@ $^ && \
	    $(OBJCOPY) --wildcard --keep-global-symbol='mhdref_*' $@

$(BUILD)/libmhdref.a: $(BUILD)/obj/public.o
	$(call brief,archive $@)$(AR) rcs $@ $<

$(BUILD)/libmhdref.so: $(BUILD)/obj/public.o
	$(LINK) -shared -Wl,-soname,$(SONAME) $< $(LDLIBS)
	@ln -sf libmhdref.so $(BUILD)/$(SONAME)

.PHONY: install dist
install: export mhdref_prefix = $(PREFIX)
install: export mhdref_stage = $(DESTDIR)
install: all
	$(call brief,install in $(DESTDIR)$(PREFIX))tools/install/install.sh $(BUILD) $(SONAME) $(VERSION) '$(LDLIBS)'

dist: $(MARK)
	$(call brief,archive $(TARBALL))tar -czf $(TARBALL) --owner=0 --group=0 --exclude=__pycache__ --transform='s,^,mhdref-$(VERSION)/,' \
	    $(PROJECT)
