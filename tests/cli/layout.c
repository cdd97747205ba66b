/* The library's layers, as docs/scheme.md gives them. */
#include "support/command.h"

/* Each line has a file without its ending, and one that it includes. */
static const char *includes(void)
{
    return text_of("cd '%s' && grep -ro '^#include \"[a-z]*/[a-z_0-9/]*' */ | "
                   "sed 's/\\.[ch]:#include \"/ /'",
                   project_path("ref"));
}

TEST(no_files_include_each_other_in_a_circle)
{
    assert_outcome(shell(text_of("%s | tsort", includes())), 0, "oracle/grade/grade");
}

TEST(each_folder_uses_only_those_above_it)
{
    outcome found = shell(
        text_of("%s | awk 'BEGIN { n = split(\"base import linalg mesh fem formula problem scheme "
                "beyond engine fast run output oracle\", name); for (i = 1; i <= n; i++) "
                "rank[name[i]] = i }"
                " { split($1, from, \"/\"); split($2, to, \"/\") }"
                " !rank[from[1]] || rank[to[1]] > rank[from[1]] ||"
                " (to[1] == \"fast\" && from[1] != \"fast\" && $1 != \"run/engines\") { print }"
                " END { print (NR > 300 ? \"read\" : \"few\") }'",
                includes()));
    ck_assert_str_eq(found.out, "read\n");
}

/* A folder within a folder is a room, and its door is the header of the same name. The models have
 * none: only their list knows them, and they share beyond/common. */
TEST(a_room_is_entered_by_its_door_alone)
{
    outcome found =
        shell(text_of("%s | awk '{ split($1, from, \"/\"); n = split($2, to, \"/\") }"
                      " n < 3 || (from[1] == to[1] && from[2] == to[2]) { next } { entries++ }"
                      " to[1] == \"beyond\" ? from[1] != \"beyond\" || to[2] != \"common\" : to[3] "
                      "!= to[2] { print }"
                      " END { print (entries > 30 ? \"read\" : \"few\") }'",
                      includes()));
    ck_assert_str_eq(found.out, "read\n");
}

TEST(no_folder_has_more_than_30_sources)
{
    outcome found = shell(
        text_of("cd '%s' && find ref tests tools -name '*.[ch]' | sed 's,/[^/]*$,,' | "
                "sort | uniq -c | awk '$1 > 30; END { print (NR > 30 ? \"read\" : \"few\") }'",
                project_path(".")));
    ck_assert_str_eq(found.out, "read\n");
}
