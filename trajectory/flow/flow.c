#include "trajectory/flow/flow.h"

#include "lib/base/dense.h"
#include "lib/base/random.h"
#include "lib/base/tolerance.h"

enum { SIDEWAYS_PROBES = 2000 };

hw_status flow_start(const struct orbits *orbits, const struct shape *shape, struct flow *flow)
{
    const hw_model *model = orbits->model;
    *flow = (struct flow){.orbits = orbits, .shape = shape};
    double **vectors[] = {&flow->x, &flow->f, &flow->y, &flow->z};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        ARENA_NEW(&flow->arena, *vectors[i], 3 * model->n);
    for (size_t i = 0; i < MOST_LEADS; i++) {
        ARENA_NEW(&flow->arena, flow->leads[i].state, model->n);
        ARENA_NEW(&flow->arena, flow->leads[i].normal, model->n);
    }
    ARENA_NEW(&flow->arena, flow->tangent, shape->d * model->kept_count);
    TRY(field_create(model, &flow->arena, &flow->field));
    frame_tangent_space(&shape->frame, flow->tangent);
    return model_has_dynamics(model) ? has_own_dynamics(flow, &flow->judged) : HW_OK;
}

void flow_free(struct flow *flow)
{
    arena_free(&flow->arena);
}

void flow_add_lead(struct flow *flow, double promise, const double *state, const double *normal)
{
    const hw_model *model = flow->orbits->model;
    if (flow->lead_count == MOST_LEADS && promise <= flow->leads[MOST_LEADS - 1].promise)
        return;
    size_t place = flow->lead_count < MOST_LEADS ? flow->lead_count++ : MOST_LEADS - 1;
    struct lead lead = flow->leads[place];
    lead.promise = promise;
    copy_vector(lead.state, state, model->n);
    copy_vector(lead.normal, normal, model->kept_count);
    for (; place > 0 && flow->leads[place - 1].promise < promise; place--)
        flow->leads[place] = flow->leads[place - 1];
    flow->leads[place] = lead;
}

double flow_speed(const struct flow *flow, const double *state)
{
    if (!field_at(&flow->field, state, NULL, flow->f))
        zero_vector(flow->f, flow->orbits->model->n);
    model_project(flow->orbits->model, flow->f, flow->y);
    frame_vector_to_work(&flow->shape->frame, flow->y, flow->z);
    return norm_two(flow->z, flow->shape->d);
}

void flow_random_state(const struct flow *flow, uint64_t *random, size_t parts)
{
    const struct curve *curve = &flow->orbits->curve;
    double total = 0, *part = flow->x + curve->n;
    zero_vector(flow->x, curve->n);
    for (size_t i = 0; i < parts; i++) {
        const struct piece *piece = &curve->pieces[random_next(random) % curve->piece_count];
        const double share = random_unit(random), weight = DBL_EPSILON + random_unit(random);
        curve_at(curve, piece, (double)piece->first + share * (double)(piece->end - piece->first),
                 0, part);
        add_multiple(flow->x, weight, part, curve->n);
        total += weight;
    }
    scale_vector(flow->x, 1 / total, curve->n);
}

/* Writes the part of the field at flow->x that no working vector accounts for, and its noise. */
static void sideways_part(const struct flow *flow, double *part, double *noise)
{
    const hw_model *model = flow->orbits->model;
    const struct frame *frame = &flow->shape->frame;
    double *round_off = flow->f + model->n;
    const double speed = flow_speed(flow, flow->x);
    field_round_off(&flow->field, round_off);
    frame_vector_to_user(frame, flow->z, part);
    subtract(part, flow->y, part, frame->ambient);
    for (size_t j = 0; j < frame->ambient; j++)
        noise[j] =
            FLOW_NOISE * speed * norm_one(frame->embed + j * frame->dimension, frame->dimension) +
            FLAT_BODY * round_off[model->kept[j]];
}

/* On the curve that part is zero, so what is seen of it there is noise too. */
void flow_look_sideways(struct flow *flow)
{
    const size_t m = flow->shape->frame.ambient;
    double *part = flow->y + m, *noise = flow->y + 2 * m, *floor = flow->z + m, best = 0;
    uint64_t random = 0;
    zero_vector(floor, m);
    for (size_t probe = 0; flow->shape->d < m && probe < 2 * (size_t)SIDEWAYS_PROBES; probe++) {
        const bool on_curve = probe < SIDEWAYS_PROBES;
        flow_random_state(flow, &random, on_curve ? 1 : 2 + probe % 2);
        sideways_part(flow, part, noise);
        bool leaves = false;
        for (size_t j = 0; j < m; j++) {
            floor[j] = on_curve ? larger(floor[j], FACE_NOISE * fabs(part[j])) : floor[j];
            leaves |= fabs(part[j]) > floor[j] + noise[j];
        }
        reject(part, flow->tangent, flow->shape->d, m);
        const double size = normalize(part, m);
        if (leaves && size > 2 * best) {
            best = size;
            flow_add_lead(flow, DBL_MAX * (size / (1 + size)), flow->x, part);
        }
    }
}
