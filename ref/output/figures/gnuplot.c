/* A figure's script, and running it. */
#include "output/figures/gnuplot.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LONGEST_LABEL = 64, PIXELS_PER_INCH = 96, NOT_STARTED = 127 };

int gnuplot_string_width(const char *text)
{
    int width = 0;
    for (; *text && width < LONGEST_LABEL; width++)
        text += printable_length(text) ? printable_length(text) : 1;
    return width;
}

/* Backquotes and macros are expanded before escapes are, so in octal they are only text. */
void gnuplot_string(FILE *stream, const char *text)
{
    fputc('"', stream);
    for (int shown = 0; *text && shown < LONGEST_LABEL; shown++) {
        int length = printable_length(text);
        if (length == 0)
            fputc('?', stream);
        else if (strchr("`@\\", *text))
            fprintf(stream, "\\%o", (unsigned)*text);
        else if (*text == '"')
            fputs("\\\"", stream);
        else
            fwrite(text, 1, (size_t)length, stream);
        text += length ? length : 1;
    }
    fputs(*text ? "…\"" : "\"", stream);
}

void gnuplot_label(FILE *stream, const char *which, const char *text, const char *options)
{
    if (!text)
        return;
    fprintf(stream, "set %s ", which);
    gnuplot_string(stream, text);
    fprintf(stream, " noenhanced%s%s\n", *options ? " " : "", options);
}

static status write_script(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const gnuplot_drawing *drawing = context;
    const char *name = drawing->name;
    fprintf(stream, "# Draws %s.svg and %s.pdf. Run it in this folder: gnuplot %s.gp\n", name, name,
            name);
    fprintf(stream,
            "data = \"%s.csv\"\n"
            "set encoding utf8\n"
            "set datafile separator comma\n"
            "set terminal svg size %d,%d dynamic font \"Helvetica,Arial,sans-serif,15\" "
            "background \"white\"\n"
            "set output \"%s.svg\"\n",
            name, drawing->width, drawing->height, name);
    drawing->commands(stream, drawing->context);
    fprintf(stream,
            "if (strstrt(GPVAL_TERMINALS, \"pdfcairo\") == 0) { unset output; exit }\n"
            "set terminal pdfcairo size %d./%d,%d./%d font \"Helvetica,15\" linewidth 1.2\n"
            "set output \"%s.pdf\"\n"
            "replot\n"
            "unset output\n",
            drawing->width, PIXELS_PER_INCH, drawing->height, PIXELS_PER_INCH, name);
    return MHDREF_OK;
}

/* Keeps the last line that gnuplot wrote, which is the cause if it fails. */
static void read_complaint(int source, failure *complaint)
{
    size_t used = 0;
    bool line_ended = false;
    char c = 0;
    for (ssize_t count = 0; (count = read(source, &c, 1)) > 0 || (count < 0 && errno == EINTR);) {
        if (count < 0)
            continue;
        if (c != '\n' && line_ended)
            used = 0;
        line_ended = c == '\n';
        if (!line_ended && used < sizeof complaint->message / 2)
            complaint->message[used++] = c;
    }
    complaint->message[used] = 0;
}

/* gnuplot's exit code, or -1 if it could not be started or was killed. The user's settings are
 * left out, so that a figure is the same for everyone. */
static int run_gnuplot(const char *folder, const char *script_name, failure *complaint)
{
    int channel[2];
    failure_describe(complaint, "no process could be started");
    if (pipe(channel) != 0)
        return -1;
    pid_t child = fork();
    if (child == 0) {
        dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
        dup2(channel[1], STDOUT_FILENO);
        dup2(channel[1], STDERR_FILENO);
        if (chdir(folder) == 0)
            execlp("gnuplot", "gnuplot", "--default-settings", script_name, (char *)NULL);
        _exit(NOT_STARTED);
    }
    close(channel[1]);
    int outcome = -1;
    if (child > 0) {
        read_complaint(channel[0], complaint);
        while (waitpid(child, &outcome, 0) < 0 && errno == EINTR)
            continue;
    }
    close(channel[0]);
    return WIFEXITED(outcome) ? WEXITSTATUS(outcome) : -1;
}

/* gnuplot does not notice a full disk, so a drawing is whole only if it ends as it should. */
static bool ends_with(const char *path, const char *mark)
{
    char tail[16] = "";
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return false;
    if (fseek(stream, 1 - (long)sizeof tail, SEEK_END) == 0)
        tail[fread(tail, 1, sizeof tail - 1, stream)] = 0;
    fclose(stream);
    return strstr(tail, mark) != NULL;
}

static const char *const ENDINGS[] = {"svg", "pdf", "csv", "gp"};
enum { PICTURES = 2, DATA = 2, SCRIPT = 3 };

static status draw(results_folder *folder, const char *name, char file[][PATH_SIZE],
                   const listener *host, failure *why)
{
    static const char *const MARKS[PICTURES] = {"</svg>", "%%EOF"};
    char path[PICTURES][PATH_SIZE], script_name[PATH_SIZE];
    for (int i = 0; i < PICTURES; i++) {
        TRY(folder_reserve(folder, file[i], path[i], why));
        folder_remove(folder, file[i]);
    }
    snprintf(script_name, sizeof script_name, "./%s.gp", name);
    failure complaint;
    int code = run_gnuplot(folder->path, script_name, &complaint);
    bool whole[PICTURES], has_pdf = !access(path[1], F_OK);
    for (int i = 0; i < PICTURES; i++) {
        whole[i] = ends_with(path[i], MARKS[i]);
        if (whole[i])
            folder_seal(folder, file[i]);
        else
            folder_remove(folder, file[i]);
    }
    if (code == NOT_STARTED)
        warn_host(host,
                  "%s.csv and %s.gp are written, but drawing them needs gnuplot: install it "
                  "(gnuplot-nox on Debian and Ubuntu, gnuplot elsewhere)",
                  name, name);
    else if (code == 0 && whole[0] && !has_pdf)
        warn_host(host, "%s.svg is drawn, but no PDF: this gnuplot was built without cairo", name);
    else if (code != 0 || !whole[0] || !whole[1])
        return FAIL(why, MHDREF_STOPPED, "gnuplot could not draw %s/%s.gp: %s", folder->path, name,
                    code != 0 && *complaint.message ? complaint.message : "is the disk full?");
    return MHDREF_OK;
}

status gnuplot_save(const gnuplot_drawing *drawing, results_folder *folder, const listener *host,
                    failure *why)
{
    const char *name = drawing->name;
    static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
    if (!*name || name[strspn(name, PLAIN)])
        return REFUSE(why, "a figure's name may hold only letters, digits, '-', '_' and '.'");
    /* If any of a figure's files has been edited, none is replaced. */
    char file[LENGTH(ENDINGS)][PATH_SIZE];
    for (int i = 0; i < LENGTH(ENDINGS); i++) {
        snprintf(file[i], PATH_SIZE, "%s.%s", name, ENDINGS[i]);
        TRY(folder_check(folder, file[i], why));
    }
    TRY(folder_write(folder, file[DATA], drawing->data, drawing->context, why));
    TRY(folder_write(folder, file[SCRIPT], write_script, drawing, why));
    return draw(folder, name, file, host, why);
}
