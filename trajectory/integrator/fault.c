/* Telling the user why a motion could not be followed, and what to do. */
#include "trajectory/integrator/motion.h"

static hw_status explain_event(const hw_model *model, struct motion_fault fault, hw_error *error)
{
    static const char *const causes[] = {
        [EVENTS_ENDLESS] = "is triggered again and again without end",
        [EVENT_BAD_DELAY] = "has a delay that is negative or no number",
        [EVENT_BAD_VALUE] = "assigns a value that is not a finite number"};
    const struct event *event = &model->events[fault.culprit];
    return BAD_INPUT(error, model_place(model, event->line), "at t = %.6g, the event %.200s%s%s",
                     fault.time, event->name ? event->name : "", event->name ? " " : "",
                     causes[fault.event_fault]);
}

hw_status motion_explain(const struct ode *ode, struct motion_fault fault, size_t line,
                         hw_error *error)
{
    const hw_model *model = ode->model;
    const struct place place = model_place(model, model->timed ? model->time_line : line);
    const bool by_option =
        model->is_imported || model->graph.callback || (model->timed && !model->time_line);
    const char *remedy = by_option      ? (model->timed ? "shorten --time" : "give --time")
                         : model->timed ? "shorten the time line, 'time BEGIN .. END',"
                                        : "add a time line, 'time BEGIN .. END',";
    if (fault.failure == MOTION_SOUND)
        return HW_OK;
    if (fault.failure == MOTION_EVENT)
        return explain_event(model, fault, error);
    if (fault.failure == MOTION_CHATTERS)
        return BAD_INPUT(
            error,
            model->switch_lines ? model_place(model, model->switch_lines[fault.culprit]) : place,
            "near t = %.6g this condition changes back and forth without end, so the motion is not "
            "defined beyond; make the jump smooth, or %s to stop before that",
            fault.time, remedy);
    if (fault.failure == MOTION_TOO_LONG && model->timed)
        return BAD_INPUT(error, place,
                         "the trajectory turns too often to be followed beyond t = %.6g; %s",
                         fault.time, by_option ? remedy : "shorten the time line");
    if (fault.failure == MOTION_TOO_LONG)
        return BAD_INPUT(error, place, "the motion has not settled by t = %.6g, and may never; %s",
                         fault.time,
                         by_option ? "give a span, such as --time 10"
                                   : "add a time line, such as 'time 0 .. 10'");
    const bool is_variable = fault.culprit < ode->n;
    const char *name =
        is_variable ? model->names[fault.culprit] : model->kept_names[fault.culprit - ode->n];
    if (fault.failure == MOTION_UNBOUNDED)
        return BAD_INPUT(
            error, place,
            "the trajectory is unbounded: %.200s leaves for infinity near t = %.6g; %s "
            "to stop before that",
            name, fault.time, remedy);
    if (fault.failure == MOTION_ENDLESS_GROWTH)
        return BAD_INPUT(error, place,
                         "the trajectory is unbounded: %.200s keeps growing as far as it can be "
                         "followed, to t = %.6g; %s to stop before that",
                         name, fault.time, remedy);
    const char *subject = is_variable ? "the vector field" : "a coordinate",
               *part = is_variable ? "the rate of " : "";
    if (fault.at_start)
        return BAD_INPUT(
            error, model_place(model, line),
            "%s is not defined, or not finite, at the start or just after: see %s%.200s", subject,
            part, name);
    return BAD_INPUT(
        error, place,
        "%s is singular or undefined near t = %.6g: see %s%.200s, or %s to stop before "
        "that",
        subject, fault.time, part, name, remedy);
}
