/* The findings that accesses on chip, in memory and by transfers have in common. */
#include "check/run/watch.h"

struct tp_tally *tp_report_undefined(struct tp_watch *watch, struct tp_sighting sighting,
                                     enum tp_contents contents, const char *verb, const char *what)
{
    static const struct {
        struct tp_rule rule;
        const char *why;
    } cases[] = {
        [TP_UNDRAWN] = {{TP_FINDING_UNDEFINED_PIXEL, NULL,
                         "clear or load the attachment, or write every pixel that is read",
                         TP_SEVERITY_WARNING},
                        "where nothing has been written since VK_ATTACHMENT_LOAD_OP_DONT_CARE"},
        [TP_DISCARDED] =
            {{TP_FINDING_UNDEFINED_IMAGE, NULL,
              "use VK_ATTACHMENT_STORE_OP_STORE in the pass that draws the image",
              TP_SEVERITY_WARNING},
             "where an earlier pass left it undefined with VK_ATTACHMENT_STORE_OP_DONT_CARE"},
        [TP_LOST] = {{TP_FINDING_LOST_TILE_MEMORY, NULL,
                      "write and read it in one batch, and keep its range bound for every action "
                      "command in between",
                      TP_SEVERITY_WARNING},
                     "in tile memory whose contents were lost, or never written"},
    };
    return tp_watch_report(watch, &cases[contents].rule, sighting, "%s %s %s", verb, what,
                           cases[contents].why);
}

struct tp_tally *tp_report_unbound(struct tp_watch *watch, struct tp_sighting sighting,
                                   const char *what)
{
    static const char advice[] =
        "give its memory to vkCmdBindTileMemoryQCOM first, in each command "
        "buffer; resources that are used together share one allocation";
    static const struct tp_rule in_shader = {TP_FINDING_UNBOUND_TILE_MEMORY, "-commandBuffer-10746",
                                             advice, TP_SEVERITY_ERROR};
    static const struct tp_rule elsewhere = {TP_FINDING_UNBOUND_TILE_MEMORY, NULL, advice,
                                             TP_SEVERITY_ERROR};
    return tp_watch_report(watch, watch->setup || watch->dispatch ? &in_shader : &elsewhere,
                           sighting, "%s in the tile heap is used while %s is bound", what,
                           watch->check->heap.bound.address ? "another allocation"
                                                            : "no tile memory");
}

struct tp_tally *tp_report_race(struct tp_watch *watch, struct tp_sighting sighting,
                                const char *verb, const char *what, uint32_t other_stamp,
                                struct tp_conflict conflict)
{
    static const struct tp_rule between_commands = {
        TP_FINDING_MISSING_BARRIER, NULL,
        "record vkCmdPipelineBarrier2 with VK_DEPENDENCY_BY_REGION_BIT between the two commands",
        TP_SEVERITY_ERROR};
    static const struct tp_rule within_draw = {
        TP_FINDING_MISSING_BARRIER, NULL,
        "write another attachment than the one that is read, or split the draw with a barrier",
        TP_SEVERITY_ERROR};
    static const struct tp_rule wrong_masks = {TP_FINDING_MISSING_BARRIER, NULL,
                                               "add those stages and accesses to a barrier or a "
                                               "subpass dependency between the two commands",
                                               TP_SEVERITY_ERROR};
    const struct tp_watch *other = tp_watch_by_stamp(watch->check, other_stamp);
    const char *deed = conflict.hazard == TP_WRITE_AFTER_READ ? "reads" : "writes";
    if (other == watch)
        return tp_watch_report(watch, &within_draw, sighting,
                               "%s %s where another fragment of the same draw %s it", verb, what,
                               deed);
    if (!other->name)
        return NULL;
    if (other_stamp >= watch->order->last_barrier)
        return tp_watch_report(watch, &between_commands, sighting,
                               "%s %s with no barrier after %s #%u, which %s it in the same tile",
                               verb, what, other->name->function, other->name->number, deed);
    const struct tp_dependency_names need = tp_name_dependency(conflict);
    return tp_watch_report(
        watch, &wrong_masks, sighting,
        "%s %s after %s #%u, which %s it in the same tile, and no barrier between "
        "them goes from %s (%s) to %s (%s)",
        verb, what, other->name->function, other->name->number, deed, need.earlier_stages,
        need.earlier_access, need.later_stages, need.later_access);
}
