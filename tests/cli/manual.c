/* The manual names only what exists. */
#include "oracle/diagnose/mistakes.h"
#include "problem/case_text.h"
#include "support/command.h"
#include "support/reading.h"

static const char *page(const char *name)
{
    return read_text(project_path(text_of("docs/%s.md", name)));
}

/* In the table of the paper, a quoted name is a file, a function of that file, or in the last
 * column a test. */
TEST(map_of_the_paper_names_real_functions_and_tests)
{
    const char *tests =
        shell(text_of("grep -rho '^[A-Z_]*TEST[A-Z_]*([a-z0-9_]*' '%s'", project_path("tests")))
            .out;
    const char *source = "", *at = strstr(page("scheme"), "\n| (2.1)");
    int checked = 0;
    for (int column = 0; strncmp(at, "\n\n", 2) != 0; at++) {
        column = *at == '\n' ? 0 : column + (*at == '|');
        if (*at != '`')
            continue;
        const char *name = text_of("%.*s", (int)strcspn(at + 1, "`"), at + 1);
        at += strlen(name) + 1;
        if (strchr(name, '/'))
            source = read_text(project_path(text_of("ref/%s", name)));
        else
            assert_contains(column == 4 ? tests : source,
                            column == 4 ? text_of("(%s\n", name) : name);
        checked++;
    }
    ck_assert_int_gt(checked, 70);
}

TEST(manual_lists_every_key_and_mistake_and_its_case_is_valid)
{
    for (int key = KEY_BOX; key < KEY_COUNT; key++)
        assert_contains(page("cases"), text_of("`%s`", KEY_NAMES[key]));
    for (int m = 0; m < MISTAKE_COUNT; m++)
        assert_contains(page("oracle"),
                        text_of("| `%s` | %s |", MISTAKES[m].name, MISTAKES[m].meaning));
    const char *example = strstr(page("cases"), "```ini") + strlen("```ini");
    ck_assert(case_of(text_of("%.*s", (int)strcspn(example, "`"), example), NULL)->stuart == 400);
}
