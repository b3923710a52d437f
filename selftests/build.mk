# SPDX-License-Identifier: GPL-2.0 OR MIT
#
#   host/*_test.c    unit tests of the core and the library, run under ASan and UBSan
#   cli/*.sh         tests of the commands, on the host
#   board/*_test.c   kselftests, for a board or the VM
#   vm/*.sh          tests that boot the VM
#   tools/*.c        programs that the scripts use, built into $(O)/selftests/tools
#   lib/             code that tests share

SELFTESTDIR ?= $(LIBEXECDIR)/srampuf/selftests
# Any kernel tree from 6.12 on will do: the tests use its kselftest harness.
KERNEL_SOURCE ?= $(shell tools/kernel-source)
# GCC 14 misaligns the frames that it moves off the stack, and its own AVX-512 stores then fault.
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all \
	--param=asan-use-after-return=0

# "make test" leaves these to "make test-full", to keep CI short.
SLOW_TESTS := $(patsubst %,selftests/%.sh,vm/fitness vm/library vm/luks cli/decoders-cross \
	cli/luks-kill cli/sim-reference cli/survey-fleet)
QUICK_TESTS := $(filter-out $(SLOW_TESTS),\
	$(foreach kind,vm/*.sh cli/*.sh host/*_test.c,$(sort $(wildcard selftests/$(kind)))))

programs = $(patsubst %.c,$(O)/%,$(wildcard $(1)))
HOST_TESTS := $(call programs,selftests/host/*_test.c)
BOARD_TESTS := $(call programs,selftests/board/*_test.c)
TEST_TOOLS := $(call programs,selftests/tools/*.c)
# The secret-* tools look for leaks from the host, some with valgrind, which a board may lack.
BOARD_TOOLS := $(filter-out $(O)/selftests/tools/secret-%,$(TEST_TOOLS))
TEST_LIBRARY := $(O)/selftests/libtest.a

$(O)/obj/selftests/%.o: private EXTRA_CFLAGS = -Iselftests -Wno-unused-parameter -Wno-shadow \
	-Wno-missing-prototypes -Wno-sign-compare -isystem $(KERNEL_SOURCE)/tools/testing/selftests

$(TEST_LIBRARY): $(call objects,selftests/lib/*.c)
	$(call say,AR) mkdir -p $(@D) && rm -f $@ && $(AR) rcs $@ $^

$(HOST_TESTS) $(BOARD_TESTS) $(TEST_TOOLS): $(O)/%: $(O)/obj/%.o $(TEST_LIBRARY) \
		$(call archives,$(COMPONENTS))
	$(call link,$(PACKAGES),-pthread $(TEST_LDFLAGS))

$(O)/selftests/host/fault_test: private TEST_LDFLAGS = -Wl,--wrap=srampuf_hmac

.PHONY: selftests host-tests test-tools install-selftests test-build test
selftests: $(BOARD_TESTS) $(BOARD_TOOLS)
host-tests: $(HOST_TESTS)
test-tools: $(TEST_TOOLS)

install-selftests: selftests
	$(INSTALL) -d $(DESTDIR)$(SELFTESTDIR)/tools
	$(INSTALL) -m 755 $(BOARD_TESTS) selftests/board/run_kselftest.sh $(DESTDIR)$(SELFTESTDIR)
	$(INSTALL) -m 755 $(BOARD_TOOLS) $(DESTDIR)$(SELFTESTDIR)/tools
	$(INSTALL) -m 644 selftests/board/config selftests/lib/tap.sh $(DESTDIR)$(SELFTESTDIR)

test-build: all test-tools
	@$(MAKE) O=$(O)/sanitized CFLAGS='$(SANITIZE)' host-tests

test:
	@tools/setup build vm vm-armhf vm-amd64 vm-boards test
	@$(MAKE) -s -j$$(nproc) test-build
	@BUILD=$(O) selftests/run $(or $(TESTS),$(QUICK_TESTS))
