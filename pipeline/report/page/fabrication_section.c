/* The section on making the coil: toolpaths, and links to the files. */
#include "report/page/sections.h"

void section_fabrication(Page *page, const Subject *subject)
{
    if (!record_result(subject->record, subject->coil, STAGE_ROUTE))
        return;
    page_heading(page, "Files");
    fputs("<ul class=\"downloads\"><li><a href=\"", page->html);
    markup_path(page->html, text_of("%s/wire.csv", subject->coil->name).text);
    fputs("\">wire.csv</a> the wire's path, in metres</li></ul>\n", page->html);
}
