#include "check/findings_log.h"

#include "util/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static void on_finding(void *data, const struct tp_finding *finding)
{
    const struct tp_findings_log *log = data;
    struct tp_message line;
    tp_message_set(&line, "%s\n", tp_finding_kind_name(finding->kind));
    if (!tp_write_all(log->file, line.text, strlen(line.text)))
        tp_log("a finding is missing from TILEPIPE_FINDINGS_LOG: %s", strerror(errno));
}

bool tp_findings_log_open(struct tp_findings_log *log, const char *path,
                          struct tp_findings *findings)
{
    log->file = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (log->file < 0) {
        tp_log("TILEPIPE_FINDINGS_LOG is \"%s\", but that cannot be written: %s", path,
               strerror(errno));
        return false;
    }
    log->subscriber = (struct tp_subscriber){.on_finding = on_finding, .data = log};
    tp_findings_subscribe(findings, &log->subscriber);
    return true;
}

void tp_findings_log_close(struct tp_findings_log *log)
{
    if (log->subscriber.on_finding)
        close(log->file);
}
