/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* The driver's own work at its start, as status and health show it. Silent if it had none. */
#ifndef SRAMPUF_REPORT_EARLY_H
#define SRAMPUF_REPORT_EARLY_H

#include "cli/common/report.h"

/* "early", with "ok", "keys", and where they are known "margin" and "error". */
void json_add_early(struct json_object *object, const struct device_early *early);

/* One line, which starts with @label. */
void print_early(const char *label, const struct device_early *early);

#endif
