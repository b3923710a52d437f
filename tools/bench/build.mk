# SPDX-License-Identifier: GPL-2.0 OR MIT
#
# make bench runs the prerequisites of "benchmarks", one after the other. Add yours there.

.PHONY: bench benchmarks bench-decoders bench-regen
bench:
	@tools/setup build bench
	@$(MAKE) -s -j1 benchmarks

benchmarks: bench-decoders bench-regen

# The decoders' callbacks share their signatures.
$(O)/obj/tools/bench/%.o: private EXTRA_CFLAGS = -Wno-unused-parameter

$(O)/obj/tools/bench/%.o: tools/bench/%.cc $(O)/flags
	$(call say,CXX) mkdir -p $(@D) && \
		$(CXX) -Iinclude -Ikernel -fPIC $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(O)/bench/decoders: $(O)/obj/tools/bench/peer_itpp.o $(O)/released/viterbi.o \
	$(call objects,$(addprefix tools/bench/,decoders.c frames.c heap.c own.c peer_*.c race.c)) \
	$(call archives,model)
	$(call link,libosmocore volk itpp,-lfec -lstdc++)

bench-decoders: $(O)/bench/decoders
	@$<

$(O)/bench/regen: $(call objects,tools/bench/regen.c tools/bench/race.c) $(call archives,model)
	$(call link,libcrypto)

bench-regen: $(O)/bench/regen
	@$<
	@tools/bench/count-instructions $<

.PHONY: bench-survey
benchmarks: bench-survey
$(O)/bench/survey: $(call objects,tools/bench/survey.c tools/bench/heap.c) \
		$(filter-out %/boot_config.o,$(call objects,userspace/cli/report/*.c)) \
		$(call archives,cli survey)
	$(call link,$(PACKAGES),$(FDT_LIBS) -pthread)

bench-survey: $(O)/bench/survey
	@$<

.PHONY: bench-boot
bench-boot: $(O)/srampuf $(O)/srampuf-sim
	@tools/setup vm
	@BUILD=$(O) tools/bench/boot

# The first release, built from this repository's history with the same compiler and flags.
RELEASED := 9950a35
$(O)/released/build/srampuf:
	@git cat-file -e $(RELEASED) || { echo 'This needs a clone with all its history.' >&2; exit 1; }
	@mkdir -p $(O)/released && git archive $(RELEASED) | tar -x -C $(O)/released
	@$(MAKE) -s -C $(O)/released O=build build/srampuf

.PHONY: bench-survey-released
benchmarks: bench-survey-released
bench-survey-released: $(O)/bench/survey $(O)/srampuf $(O)/released/build/srampuf
	@$^

# Its Viterbi, as one object that shows only the two names of bench.h.
$(O)/released/viterbi.o: $(O)/released/build/srampuf
	@$(MAKE) -s -C $(@D) O=build build/obj/tools/bench/own.o
	@cd $(@D)/build/obj && $(CC) -r -o $(abspath $@) tools/bench/own.o userspace/lib/simd/*.o \
		$(patsubst %,kernel/core/%.o,code fano forward list trellis viterbi)
	@objcopy --redefine-sym own_viterbi=released_viterbi -G released_viterbi \
		--redefine-sym simd_select=released_simd_select -G released_simd_select $@
