# SPDX-License-Identifier: GPL-2.0 OR MIT

DKMSDIR ?= /usr/src/srampuf-$(VERSION)

.PHONY: install-dkms
install-dkms:
	for file in Kbuild kernel/Makefile $$(find include kernel -name '*.[ch]' ! -name '*.mod.c'); do \
		$(INSTALL) -D -m 644 $$file $(DESTDIR)$(DKMSDIR)/$$file || exit; \
	done
	$(INSTALL) -m 644 packaging/dkms/dkms.conf $(DESTDIR)$(DKMSDIR)
	sed -i 's/@VERSION@/$(VERSION)/' $(DESTDIR)$(DKMSDIR)/dkms.conf

INSTALL_TARGETS = install $(sort $(shell grep -ho '^install-[a-z-]*' $(filter %.mk,$(MAKEFILE_LIST))))
# The default DKMSDIR is the system's, which is not for a private PREFIX to remove.
ifeq ($(origin DKMSDIR)$(filter /usr /usr/local,$(PREFIX)),file)
NOT_UNINSTALLED := install-dkms
endif

.PHONY: uninstall
uninstall:
	@packaging/uninstall '$(DESTDIR)' '$(PREFIX)' '$(SYSCONFDIR)' \
		$(filter-out $(NOT_UNINSTALLED),$(INSTALL_TARGETS))
