#include "support/reading.h"

static void release(void *task)
{
    problem_release(task);
}

status try_case(const char *text, const char *const *settings, problem **task, failure *why)
{
    int count = 0;
    while (settings && settings[count])
        count++;
    *task = test_allocate(1, sizeof **task);
    at_test_end(release, *task);
    return problem_parse(*task, "a.ini", text, settings, count, why);
}

problem *case_of(const char *text, const char *const *settings)
{
    failure why;
    problem *task;
    assert_ok(try_case(text, settings, &task, &why));
    return task;
}

void assert_refused(const char *text, const char *const *settings, const char *words)
{
    failure why = {""};
    problem *task;
    status result = try_case(text, settings, &task, &why);
    ck_assert_msg(result == MHDREF_BAD_INPUT && strstr(why.message, words),
                  "status %d, and no \"%s\" in \"%s\"", result, words, why.message);
}

const char *repeated(const char *piece, int count)
{
    size_t length = strlen(piece);
    char *text = test_allocate(length * (size_t)count + 1, 1);
    for (int i = 0; i < count; i++)
        memcpy(text + length * (size_t)i, piece, length + 1);
    return text;
}
