#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void failure_describe(failure *why, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why->message, sizeof why->message, format, arguments);
    va_end(arguments);
}

void failure_prefix(failure *why, const char *format, ...)
{
    failure cause = *why;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why->message, sizeof why->message, format, arguments);
    va_end(arguments);
    size_t used = strlen(why->message);
    snprintf(why->message + used, sizeof why->message - used, "%s", cause.message);
}

void warn_host(const listener *host, const char *format, ...)
{
    if (!host || !host->say)
        return;
    failure text;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text.message, sizeof text.message, format, arguments);
    va_end(arguments);
    host->say(host->context, text.message);
}
