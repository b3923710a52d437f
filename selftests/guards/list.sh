# SPDX-License-Identifier: GPL-2.0 OR MIT
# shellcheck shell=sh
#
#   guard NAME FILE EDIT PROGRAM CASE [BOARD]
#
# EDIT is the sed script that takes the guard out of FILE. PROGRAM is a kselftest, or a script in
# selftests/vm/guest. BOARD is one of on_board(), or ends in "dump" for a search of the RAM.

# Who may ask, and who gets the key
guard sys-admin kernel/netlink.c 's/!netlink_capable(skb, CAP_SYS_ADMIN)/false/' \
	privilege_test gets_only_the_status
guard not-net-admin kernel/netlink.c 's/skb, CAP_SYS_ADMIN/skb, CAP_NET_ADMIN/' \
	privilege_test gets_only_the_status
guard initial-namespace kernel/netlink.c 's/netlink_capable/netlink_net_capable/' \
	privilege_test gets_only_the_status
guard socket-opener kernel/netlink.c 's/netlink_capable(skb, /capable(/' \
	privilege_test cannot_be_lent_a_socket
guard keyring-permission kernel/keyring.c 's/KEY_NEED_WRITE/KEY_NEED_SEARCH/' \
	privilege_test needs_write_permission_on_the_keyring
guard new-key kernel/keyring.c 's/^\tif (IS_ERR(key))/key_put(key); key = key_ref_to_ptr( \
	key_create_or_update(make_key_ref(request->keyring, 1), type->name, description, payload, \
	request->key.size, KEY_PERMISSIONS, 0)); request->serial = key->serial; key_put(key); \
	return 0; &/' privilege_test does_not_fill_a_planted_key
guard key-permissions kernel/keyring.c 's/KEY_USR_SETATTR/& | KEY_OTH_READ/' \
	privilege_test alone_can_read_its_key

# Forged helper data
guard mac kernel/core/seal.c 's/\*authentic = .*/*authentic = true;/' \
	forgery_test with_a_changed_root_gives_no_key
guard margin kernel/core/regen.c '/accepted &= srampuf_agrees/d' \
	forgery_test with_nearly_all_weights_zero_tells_nothing
guard margin-of-a-half kernel/core/regen.c 's/srampuf_agrees(agreement/srampuf_agrees(2 * agreement/' \
	forgery_test needs_half_of_the_symbols_to_agree
guard one-failure kernel/core/regen.c \
	's/^\taccepted &= \(.*\);/if (!\1) return -EBADMSG;/' \
	forgery_test with_nearly_all_weights_zero_tells_nothing
guard layout kernel/request.c 's/!srampuf_layout_equal(.*layout)/false/' \
	forgery_test for_another_layout_is_refused
guard rate-limit kernel/request.c 's/srampuf_throttle_charge()/0/' \
	forgery_test is_slowed_down_and_locks_nobody_out
guard no-lockout kernel/throttle.c 's/wait_ms > 0 &&/wait_ms > 0 ||/; s/^\t    fatal_sig.*/true)/' \
	forgery_test is_slowed_down_and_locks_nobody_out
guard successes-are-free kernel/request.c 's/srampuf_throttle_refund()/(void)0/' \
	forgery_test is_slowed_down_and_locks_nobody_out
guard board-bits kernel/driver.c 's/region->layout.bits < SRAMPUF_MIN_KEY_BITS/false/' \
	rules short_message

# Limits
guard helper-size kernel/core/helper.c 's/helper->size > SRAMPUF_HELPER_OVERHEAD + [A-Z_]*/false/' \
	limits_test on_helper_data
guard signature-size kernel/core/helper.c 's/length > SRAMPUF_MAX_SIGNATURE/false/' \
	limits_test on_helper_data
guard list-length kernel/core/options.c 's/options->list > SRAMPUF_MAX_LIST/options->list > 65/' \
	limits_test on_name_and_options
guard readouts kernel/netlink.c 's/1, SRAMPUF_MAX_READOUTS)/1, 17)/' \
	limits_test on_name_and_options
guard key-size kernel/netlink.c 's/srampuf_key_id_check(.*)/request->key.size > 8000 ? -EINVAL : 0/' \
	limits_test on_name_and_options
guard memory kernel/core/regen.c 's/room = SRAMPUF_MAX_MEMORY_USE/room = SIZE_MAX/' rules memory_limit

# Signatures
guard signature kernel/signature.c 's/err = verify(helper)/err = 0/' signing checked_first
guard signature-required kernel/signature.c 's/!checkable && !srampuf_signature_required()/!checkable/' \
	signing required
guard required-for-good kernel/signature.c 's/param_set_bool_enable_only/param_set_bool/' \
	signing stays_on
guard required-pins kernel/signature.c '/if (require_signature == before)/d' signing outlasts_rmmod
guard certificates-by-root kernel/signature.c 's/KEY_USR_SETATTR/& | KEY_OTH_ALL/' signing root_only

# Raw SRAM
guard allow-capture kernel/capture.c 's/if (!allow_capture)/if (false)/' rules no_capture
guard allow-capture-at-load kernel/capture.c 's/bool, 0444/bool, 0644/' rules no_capture
guard capture-mode kernel/capture.c 's/mode = 0400/mode = 0444/' \
	exposure_test is_for_root_with_sys_rawio
guard capture-opener kernel/capture.c 's/!file_ns_capable([^)]*) || //' \
	exposure_test is_for_root_with_sys_rawio
guard capture-reader kernel/capture.c 's/ || !capable(CAP_SYS_RAWIO)//' \
	exposure_test is_for_root_with_sys_rawio
guard quiet-netlink kernel/request.c \
	's/^\trequest->changed = !err;/request->changed = true; memcpy(request->renewed, attempt->windows, 64);/' \
	exposure_test and_the_key_stay_off_netlink
guard claim-against-mmap kernel/map.c 's/claim(region) ?: //' devmem closed_to_mmap
guard claim-against-read kernel/map.c 's/claim(region) ?: //' devmem closed_to_read amd64
guard hardware-parameter kernel/driver.c 's/module_param_hw(base, ullong, iomem,/module_param(base, ullong,/' \
	rules hardware_parameters
guard tree-wins kernel/driver.c 's/if (in_device_tree())/if (false)/' devmem tree_gives_the_region
guard tree-layout-wins kernel/driver.c 's/if (device_property_present(dev, "layout")/if (false/' \
	devmem tree_gives_the_layout mmio-sram
guard own-device kernel/driver.c 's/if (!is_ours(pdev))/if (false)/' rules foreign_device

# Regions that are unfit for enrollment
guard unfit-capture kernel/capture.c 's/srampuf_fitness_check(region)/NULL/' fitness disabled crowded
guard outside-parent kernel/fitness.c 's/ || !resource_contains(&bank, &range)/ || !range.end/' \
	fitness outside crowded
guard disabled-node kernel/fitness.c 's/check_enabled(node) ?: //' fitness disabled crowded
guard overlap kernel/tree.c 's/resource_overlaps(&ours, &theirs)/!ours.end/' \
	fitness overlapped crowded
guard other-user kernel/tree.c 's/if (may_refer_to(/if (false \&\& may_refer_to(/' fitness lent crowded
guard firmware-owner kernel/tree.c 's/!is_in_service(node)/!srampuf_tree_is_enabled(node)/' \
	fitness firmware crowded
guard compatible-node kernel/fitness.c 's/"compatible", &compatible/"none", \&compatible/' \
	fitness compatible crowded
guard parent-bound kernel/fitness.c 's/ ?: check_sram_driver(region->sram)//' \
	fitness unclaimed crowded
guard unfit-while-off kernel/fitness.c 's/why_unfit ?: off ?:/why_unfit ?:/' \
	power memory_waits_for_its_bus crowded

# Switching the SRAM on, and reaching it
guard no-power-lockout kernel/power.c 's/sw->required = require_power/sw->required = true/' \
	power enrolled_board_unlocks crowded
guard power-wait kernel/request.c 's/ ?: srampuf_power_wait(region)//' power request_waits crowded
guard bus-held kernel/switches.c 's/pm_runtime_resume(path\[i\])/0/' power child_switches_on crowded
guard domain-kept kernel/switches.c 's/^\tpm_runtime_disable(member);/pm_runtime_put_sync(member); \
	pm_runtime_get_noresume(member); &/' power child_switches_on crowded
guard reset-kept kernel/switches.c '/^static void release_reset/,/^}/s/^{/{ reset_control_assert(reset);/' \
	power child_switches_on crowded
guard whole-words kernel/io.c 's/^\t\tvalue = __raw_readl(piece.word);/memcpy_fromio((u8 *)\&value + \
	piece.first, piece.word + piece.first, piece.size);/' fitness whole_words crowded
guard wipe-takes-ones kernel/io.c 's/if (!responds)/responds = true; &/' \
	fitness wipe_blank_flash crowded
guard wipe-reads-back kernel/io.c 's/; wiped && offset/; false \&\& offset/' \
	fitness wipe_written_flash crowded
guard wipe-spares-neighbours kernel/io.c 's/value & ~mask/0/' fitness wipe_edges crowded

# The driver's own work at its start
guard early-lock kernel/early.c 's/if (srampuf_settings_want_lock(node))/if (false)/' early gives_keys
guard lock-on-failure kernel/early.c 's/if (srampuf_settings_want_lock/if (!err \&\& srampuf_settings_want_lock/' \
	early no_region
guard lock-on-blank kernel/early.c \
	's/if (srampuf_settings_want_lock/if (err != -ENODATA \&\& srampuf_settings_want_lock/' early blank
guard root-keyring kernel/early.c 's/^\tqueue_run();/atomic_inc(\&pending); early_work_fn(NULL);/' \
	early root_gets_the_keys
guard unclear-lock kernel/settings.c 's/^\tlock = !value.*/return param_set_bool(value, param);/' \
	early unclear_lock
guard bad-parameter kernel/settings.c 's/if (\*text && !\*\*text)/if (*text \&\& !**text) *text = NULL; if (false)/' \
	early bad_parameters
guard wait-limit kernel/settings.c 's/settings->wait > MAX_WAIT/false/' early bad_wait
guard early-key-size kernel/settings.c '/srampuf_key_id_check/d' early bad_keys
guard early-key-twice kernel/settings.c 's/!strcmp(settings->keys.*name)/false/' early bad_keys
guard early-key-count kernel/settings.c 's/== ARRAY_SIZE(settings->keys))/& return NULL; if (false)/' \
	early bad_keys
guard firmware-size kernel/fetch.c 's/file->size > SRAMPUF_HELPER_MAX/false/' early oversized
guard lock-waits kernel/access.c 's/!atomic_read(&root_users)/true/' early lock_waits
guard tree-locks kernel/settings.c 's/ || srampuf_tree_has(node, LOCK_PROPERTY)//' \
	early-tree tree_wins nvmem
guard cell-wins kernel/settings.c 's/&helper_parameter, settings->has_cell/\&helper_parameter, false/' \
	early-tree tree_wins nvmem
guard tree-keys-win kernel/settings.c 's/keys_parameter, has_keys/keys_parameter, false/' \
	early-tree tree_wins nvmem
guard requests-wait kernel/netlink.c 's/err = srampuf_early_wait()/err = 0/' \
	early-tree late_provider nvmem
guard captures-wait kernel/capture.c 's/ ?: srampuf_early_wait()//' early-tree no_early_capture nvmem
guard stays-to-lock kernel/driver.c 's/ || srampuf_settings_want_lock(NULL)//' \
	early-late bad_region disabled
guard late-node kernel/driver.c '/srampuf_early_probe/d' early-late late_node disabled
guard late-node-waits kernel/early.c 's/^\t\tqueue_run();/atomic_set(\&pending, 0); queue_work(system_long_wq, \&early_work);/' \
	early-late late_node_waits disabled
guard tree-comma kernel/settings.c "s/memchr(list, ',', size)/false/" early-comma comma comma

# Trusted keys
guard trusted-sys-admin kernel/trusted.c 's/!capable(CAP_SYS_ADMIN)/false/' \
	trusted needs_sys_admin trusted
guard trusted-tag kernel/trusted.c 's/err = crypto_aead_decrypt(request)/& \& 0/' trusted any_byte trusted
guard trusted-salt kernel/trusted.c 's/get_random_bytes_wait([^)]*))/0/' trusted fresh_salt trusted
guard trusted-length kernel/trusted.c 's/> BLOB_OVERHEAD + MAX_KEY_SIZE/& + 1/' trusted lengths trusted
guard wipe-sealing-key kernel/trusted.c 's/kfree_sensitive(op)/kfree(op)/' residue trusted trusted-dump

# Secrets left behind
guard wipe-window kernel/request.c 's/kvfree_sensitive(attempt, size)/kvfree(attempt)/' \
	residue search dump
guard wipe-decoder kernel/request.c '/srampuf_regen_wipe(regen)/d' residue search dump
guard wipe-draft kernel/request.c 's/kfree_sensitive(draft)/kfree(draft)/' residue search dump
guard wipe-payload kernel/keyring.c 's/kfree_sensitive(payload)/kfree(payload)/' residue search dump
guard wipe-hash kernel/request.c '/srampuf_hmac_end()/d' residue search dump
# Sending the reply happens to overwrite most of what this wipes, and on Linux 6.12 all of it.
guard wipe-stack kernel/request.c '/srampuf_stack_wipe()/d' residue latest latest-dump

# The lock. The last guard's test zeroes the SRAM.
guard lock kernel/access.c 's/if (!srampuf_is_locked())/if (true)/' \
	lock_test ends_requests_and_captures_and_leaves_keys
guard lock-on-captures kernel/capture.c 's/srampuf_region_acquire/&_even_if_locked/' \
	lock_test ends_requests_and_captures_and_leaves_keys
guard lock-pins kernel/access.c 's/if (test_and_set_bit(LOCKED, &state))/set_bit(LOCKED, \&state);/' \
	lock_test pins_the_module
guard no-unbind kernel/driver.c '/suppress_bind_attrs/d' lock_test cannot_be_shed_by_unbinding
guard lock-before-probe kernel/access.c 's/^\t\tthe_region = region;/the_region = region, state = 0;/' \
	rules lock_covers_a_late_device
guard lockdown kernel/capture.c 's/bool waived = .*/bool waived = true;/' rules lockdown
guard wipe kernel/io.c 's/offset < region->size/offset < region->size - 4/' rules wipe
