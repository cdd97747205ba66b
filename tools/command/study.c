#include "command/study.h"

#include <string.h>

status command_read_expectations(const arguments *given, const char **list, double *slack,
                                 failure *why)
{
    *list = NULL;
    for (const argument *item = given->item; item < given->item + given->count; item++)
        if (item->name && !strcmp(item->name, "--expect")) {
            *list = pool_format(given->memory, "%s,%s", *list ? *list : "", item->value);
            REQUIRE_MEMORY(*list, why);
        }
    *slack = DEFAULT_RATE_SLACK;
    return option_number(given, "--slack", slack, why);
}

status command_conclude_study(const arguments *given, const study *judged, results_folder *folder,
                              file_content json, const void *context, failure *why)
{
    listener host = command_listener();
    TRY(command_write_json(given, json, context, why));
    if (folder->path) {
        TRY(folder_write(folder, "ladder.json", json, context, why));
        TRY(study_save(judged, folder, &host, why));
    }
    *why = judged->fault;
    return judged->outcome;
}
