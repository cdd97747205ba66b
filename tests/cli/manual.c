/* The manual names only what exists, and its commands print what it shows. */
#include "cli/transcript.h"
#include "oracle/diagnose/diagnose.h"
#include "problem/case_text.h"
#include "support/command.h"

#include <glob.h>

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

/* A quoted name of five words or more is a test's. */
TEST(manual_names_real_tests_and_files)
{
    outcome missing = shell(text_of(
        "cd '%s' && for name in $(grep -ohE '`[a-z0-9]+(_[a-z0-9]+){4,}`' docs/*.md | tr -d '`'); "
        "do grep -rq \"TEST[A-Z_]*($name\" tests || echo $name; done; "
        "ls -d $(grep -ohE '`(ref|tests|tools|cases)/[A-Za-z0-9_./-]*`' docs/*.md | tr -d '`') "
        ">/dev/null",
        project_path("")));
    ck_assert_msg(!missing.code && !*missing.out, "%s%s", missing.out, missing.err);
}

TEST(manual_lists_every_key_and_mistake)
{
    const case_key *keys[MAX_KEYS];
    for (int k = case_keys(keys) - 1; k >= 0; k--)
        if (keys[k]->name)
            assert_contains(page("cases"), text_of("`%s`", keys[k]->name));
    for (const cause *known = KNOWN_CAUSES; known->name; known++)
        assert_contains(page("comparing"),
                        changes_are_mistake(&known->changes)
                            ? text_of("| `%s` | %s |", known->name, known->meaning)
                            : text_of("`%s`", known->name));
}

static const char *const PAGES_WITH_COMMANDS[] = {
    "../README", "reference", "tutorial", "cases",     "running",  "fixed-meshes",
    "liquids",   "samples",   "grading",  "comparing", "auditing", "performance"};

/* A figure of the manual is one that the commands of its page draw. */
TEST_EACH(manual_shows_what_its_commands_print, 0, LENGTH(PAGES_WITH_COMMANDS) - 1)
{
    const char *text = page(PAGES_WITH_COMMANDS[_i]);
    ck_assert_int_gt(replay_transcripts(text), 0);
    for (const char *at = text; (at = strstr(at, "](figures/"));) {
        at += strlen("](figures/");
        assert_outcome(shell(text_of("ls results/*/%.*s", (int)strcspn(at, ")"), at)), 0, ".svg");
    }
}

TEST(transcripts_forgive_only_rounding_and_marked_gaps)
{
    ck_assert(output_is_as_shown("a  1.25\nb 3.1e-15\n", "a 1.26\nb 8.0e-13 \n"));
    ck_assert(output_is_as_shown("...\nb\n...\nd\n...\n", "a\nb\nb\nc\nd\n"));
    static const char *const DIFFERENT[][2] = {
        {"1.25\n", "1.27\n"},        {"1.25\n", "nan\n"},
        {"384\n", "385\n"},          {"3.1e-15\n", "2e-9\n"},
        {"4.1312e-12\n", "5e-12\n"}, {"match\n", "mismatch\n"},
        {"a\n", "a\nb\n"},           {"a\n", "a b\n"},
        {"...\nb\na\n", "a\nb\n"}};
    for (int i = 0; i < LENGTH(DIFFERENT); i++)
        ck_assert_msg(!output_is_as_shown(DIFFERENT[i][0], DIFFERENT[i][1]), "pair %d passes", i);
}

/* The anchors of a page's headings as GitHub makes them, each between newlines. */
static const char *anchors_of(const char *path)
{
    return text_of("\n%s", shell(text_of("sed -n 's/^##* //p' '%s' | tr 'A-Z ' 'a-z-' | "
                                         "tr -cd 'a-z0-9_\\n-'",
                                         path))
                               .out);
}

static void assert_links_lead_somewhere(const char *path)
{
    int folder = (int)(strrchr(path, '/') - path);
    for (const char *at = read_text(path); (at = strstr(at, "]("));) {
        at += strlen("](");
        int length = (int)strcspn(at, "#)");
        const char *target = length ? text_of("%.*s/%.*s", folder, path, length, at) : path;
        ck_assert_msg(file_exists(target), "%s links to %s", path, target);
        at += length;
        if (*at == '#')
            assert_contains(anchors_of(target),
                            text_of("\n%.*s\n", (int)strcspn(at + 1, ")"), at + 1));
    }
}

TEST(manual_has_no_broken_link)
{
    glob_t pages;
    ck_assert_int_eq(glob("*.md", 0, NULL, &pages), 0);
    ck_assert_int_eq(glob("docs/*.md", GLOB_APPEND, NULL, &pages), 0);
    for (size_t i = 0; i < pages.gl_pathc; i++)
        assert_links_lead_somewhere(project_path(pages.gl_pathv[i]));
    globfree(&pages);
}
