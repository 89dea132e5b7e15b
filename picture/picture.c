/* hw_picture_write(): checks what is to be drawn, and hands it to the writer of figures, of pages
 * or of charts. Those print numbers with printf(), so the thread is in the C locale meanwhile. */
#include "picture/scene.h"

#include "lib/base/status.h"
#include "lib/io/write.h"
#include "trajectory/model/model.h"

#include <locale.h>

hw_status complete_picture(hw_picture *picture, hw_error *error)
{
    const int subjects =
        !!picture->body + !!picture->trajectory + !!picture->region + !!picture->course;
    if (subjects != 1)
        return BAD_INPUT(error, NOWHERE,
                         "a picture shows one of a body, a trajectory, a region and a time course");
    if (!picture->title)
        picture->title = picture->trajectory ? "Convex trajectory"
                         : picture->region   ? "Attainable region"
                         : picture->course   ? "Time course"
                                             : "Polyhedron";
    picture->body = picture->trajectory ? hw_convex_trajectory_body(picture->trajectory)
                    : picture->region   ? picture->region->body
                                        : picture->body;
    if (picture->model && (picture->course || picture->model->kept_count != picture->body->ambient))
        return BAD_INPUT(error, NOWHERE,
                         "the model of a picture must have the coordinates of its body");
    if (picture->body && hw_polyhedron_outcome(picture->body) == HW_STOPPED)
        return FAIL(error, HW_ERROR_UNSUPPORTED, "a stopped result has no picture: write JSON");
    return picture->body ? polyhedron_require_facets(picture->body, error) : HW_OK;
}

static hw_status draw(const hw_picture *picture, bool as_page, FILE *stream, hw_error *error)
{
    if (picture->course)
        return write_chart(picture, as_page, stream) ? HW_OK : HW_ERROR_MEMORY;
    struct scene scene;
    hw_status status =
        scene_build(picture, (struct projection){.count = as_page ? projection_count(picture) : 1},
                    &scene, error);
    if (status == HW_OK)
        status = as_page                            ? write_html(&scene, stream, error)
                 : write_svg(&scene, false, stream) ? HW_OK
                                                    : HW_ERROR_MEMORY;
    scene_free(&scene);
    return status;
}

hw_status hw_picture_write(const hw_picture *picture, hw_format format, FILE *stream,
                           hw_error *error)
{
    hw_picture whole = *picture;
    hw_status status = format == HW_FORMAT_SVG || format == HW_FORMAT_HTML
                           ? complete_picture(&whole, error)
                           : BAD_INPUT(error, NOWHERE, "a picture is written as SVG or as HTML");
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (status == HW_OK && plain) {
        const locale_t callers = uselocale(plain);
        status = draw(&whole, format == HW_FORMAT_HTML, stream, error);
        uselocale(callers);
    }
    if (plain)
        freelocale(plain);
    return write_finish(stream, status == HW_OK && !plain ? HW_ERROR_MEMORY : status, error);
}
