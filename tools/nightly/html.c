#include "base/text.h"
#include "nightly/page.h"

#include <string.h>
#include <unistd.h>

void html_text(FILE *html, const char *text)
{
    while (*text)
        if (strchr("<>&\"'", *text))
            fprintf(html, "&#%d;", *text++);
        else
            text = printable_write_one(html, text);
}

void html_element(FILE *html, const char *tag, const char *text)
{
    fprintf(html, "<%s>", tag);
    html_text(html, text);
    fprintf(html, "</%.*s>", (int)strcspn(tag, " "), tag);
}

void html_number(FILE *html, const char *format, double value)
{
    fputs("<td class=n>", html);
    if (!isnan(value))
        fprintf(html, format, value);
    fputs("</td>", html);
}

void html_outcome(FILE *html, const check *one)
{
    if (one->outcome == BROKEN)
        html_element(html, "td class=bad", check_words(one).message);
    else
        fputs(one->outcome == HOLDS ? "<td class=good>ok</td>" : "<td>not judged</td>", html);
}

void html_begin_table(FILE *html, const char *const *headings)
{
    fputs("<div class=wide><table>\n<tr>", html);
    while (*headings)
        html_element(html, "th", *headings++);
    fputs("</tr>\n", html);
}

void html_end_table(FILE *html)
{
    fputs("</table></div>\n", html);
}

void html_table(FILE *html, const table *data)
{
    fputs("<div class=wide><table>\n<tr>", html);
    for (int c = 0; c < data->column_count; c++)
        html_element(html, "th", data->name[c]);
    for (int r = 0; r < data->row_count; r++) {
        fputs("</tr>\n<tr>", html);
        for (int c = 0; c < data->column_count; c++) {
            const char *text = table_text(data, r, c);
            html_element(html,
                         !strcmp(text, "caught")       ? "td class=good"
                         : strchr("0123456789", *text) ? "td class=n"
                                                       : "td",
                         text);
        }
    }
    fputs("</tr>\n", html);
    html_end_table(html);
}

/* Names of figures are plain, so they need no escaping. A published page has only the SVG files,
 * and drops each link of the class `file`. */
void html_figure(page *out, const char *name, const char *caption)
{
    static const char *const FILES[][2] = {
        {"svg", "SVG"}, {"pdf", "PDF"}, {"csv", "data"}, {"gp", "script"}};
    bool drawn = !access(night_format(out->tonight, "%s/%s.svg", out->folder.path, name), F_OK);
    fputs("<figure>", out->html);
    if (drawn) {
        fprintf(out->html, "<img src=\"%s.svg\" alt=\"", name);
        html_text(out->html, caption);
        fputs("\">", out->html);
    }
    fputs("<figcaption>", out->html);
    html_text(out->html, caption);
    fputs(drawn ? "" : " Not drawn: install gnuplot, and run the script.", out->html);
    for (int f = drawn ? 0 : 2; f < LENGTH(FILES); f++)
        fprintf(out->html, " <a %shref=\"%s.%s\">%s</a>", f ? "class=file " : "", name, FILES[f][0],
                FILES[f][1]);
    fputs("</figcaption></figure>\n", out->html);
}

status page_figure(page *out, figure *plot, const char *name, const char *caption, failure *why)
{
    TRY(figure_save(plot, &out->folder, name, &out->host, why));
    html_figure(out, name, caption);
    return MHDREF_OK;
}
