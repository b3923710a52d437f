# SPDX-License-Identifier: GPL-2.0 OR MIT
#
#   make [CC=...] [O=DIR]                  the tools, in build/
#   make modules [KDIR=...]                srampuf.ko; modules_install installs it
#   make install [DESTDIR=] [PREFIX=]      the tools, the library and their manuals
#   make demo [CAPTURES=DIR]               unlock a LUKS2 volume in a virtual board
#   make test [TESTS=...]                  the tests of CI, or the ones named
#   make lint                              style and static checks
#   make test-full, test-debug, test-guards, fuzz
#                                          the slow tests; see docs/testing.md
#   make bench, paper                      the figures in docs/
#
# Each part of the tree adds its own rules in a build.mk.

VERSION := 0.1.0

O ?= build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
LIBEXECDIR ?= $(PREFIX)/libexec
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
# request-key reads /etc/request-key.d, wherever we are installed.
SYSCONFDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),,$(PREFIX))/etc
KDIR ?= /lib/modules/$(shell uname -r)/build

TRIPLET := $(shell $(CC) -dumpmachine 2>/dev/null)
ifndef PKG_CONFIG
PKG_CONFIG := $(or $(shell command -v $(TRIPLET)-pkg-config),pkg-config)
endif
ifeq ($(origin AR),default)
AR := $(or $(shell $(CC) -print-prog-name=ar 2>/dev/null),ar)
endif
INSTALL ?= install
DEBUG_INFO ?= -g
CFLAGS ?= -O2 $(DEBUG_INFO) -D_FORTIFY_SOURCE=2 -fstack-protector-strong

PACKAGES := libcrypto libnl-genl-3.0 libkeyutils json-c libcryptsetup blkid zlib
PACKAGE_CFLAGS := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(PACKAGES) 2>/dev/null))
# Only the command links it. Older releases have no pkg-config file.
FDT_LIBS ?= -lfdt
libs = $(shell $(PKG_CONFIG) --libs $(1))

WARNINGS := -Wall -Wextra -Wshadow -Wvla -Wformat=2 -Wmissing-prototypes -Wstrict-prototypes \
	$(if $(WERROR),-Werror)
BASE_CFLAGS := -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DSRAMPUF_VERSION=\"$(VERSION)\" \
	-Iinclude -Ikernel -Iuserspace $(PACKAGE_CFLAGS)
ALL_CFLAGS = $(BASE_CFLAGS) $(WARNINGS) -fPIC -fvisibility=hidden $(CPPFLAGS) $(CFLAGS)

objects = $(patsubst %.c,$(O)/obj/%.o,$(sort $(wildcard $(1))))
say = $(if $(V)$(findstring s,$(firstword -$(MAKEFLAGS))),$(if $(V),,@),@printf '  %-4s %s\n' $(1) $@;)
# $(call link,PACKAGES[,FLAGS[,WHOLE]]) is the recipe of a program. It takes all of the archive WHOLE.
link = $(call say,LD) mkdir -p $(@D) && $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) \
	-Wl,--whole-archive $(3) -Wl,--no-whole-archive \
	-Wl,--start-group $(filter %.a,$^) -Wl,--end-group \
	-Wl,--as-needed $(call libs,$(1)) -lm $(2) $(LDLIBS)

.PHONY: all install modules modules_install demo lint clean print-cflags FORCE
.DELETE_ON_ERROR:
.SECONDARY:
all:

$(O)/obj/%.o: %.c $(O)/flags
	$(call say,CC) mkdir -p $(@D) && $(CC) $(ALL_CFLAGS) $(EXTRA_CFLAGS) -MMD -MP -c -o $@ $<

# Rewritten when the compiler or its flags change, so that everything is then rebuilt.
$(O)/flags: FORCE
	@$(PKG_CONFIG) --exists --print-errors $(PACKAGES) || \
		{ echo 'Libraries are missing. On Debian, run: tools/setup build' >&2; exit 1; }
	@mkdir -p $(@D); now='$(subst ','\'',$(CC) $(ALL_CFLAGS) $(LDFLAGS))'; \
		[ "$$now" = "$$(cat $@ 2>/dev/null)" ] || printf '%s\n' "$$now" >$@

include userspace/build.mk
include $(filter-out userspace/build.mk,$(sort $(wildcard */build.mk */*/build.mk)))
-include $(shell find $(O)/obj -name '*.d' 2>/dev/null)

modules modules_install:
	$(MAKE) -C $(KDIR) M=$(CURDIR) $@

demo:
	@tools/setup build vm
	@$(MAKE) -s all
	@BUILD=$(O) tools/demo $(if $(CAPTURES),"$(CAPTURES)")

lint:
	@tools/setup build vm lint
	@$(MAKE) -s O=$(O)/werror WERROR=1 DEBUG_INFO= all
	@tools/lint

print-cflags:
	@echo $(BASE_CFLAGS) $(WARNINGS)

clean:
	rm -rf $(O) *.ko *.mod *.mod.c Module.symvers modules.order
	find . -name .git -prune -o \( -name '*.o' -o -name '.*.cmd' \) -exec rm -f {} +
