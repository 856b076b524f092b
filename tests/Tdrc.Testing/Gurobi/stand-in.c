/* A stand-in for Gurobi's library: the calls that our back end makes, answered by HiGHS. It is as strict as Gurobi's reference, and
 * aborts on what that leaves undefined, such as two threads in one environment.
 *
 * Compile it with -DMAJOR=11, 12 or 13. Its licence is set at run time:
 *   STAND_IN_SESSIONS  how many environments may be started at once
 *   STAND_IN_COLUMNS   the largest model
 *   STAND_IN_THREADS   the most threads that a solve may ask for */
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef void HighsCallback(int kind, const char *message, const void *out, int *interrupt, void *state);
void *Highs_create(void);
void Highs_destroy(void *);
int Highs_run(void *), Highs_getModelStatus(void *), Highs_startCallback(void *, int), Highs_setCallback(void *, HighsCallback *, void *);
int Highs_addCols(void *, int, const double *, const double *, const double *, int, const int *, const int *, const double *);
int Highs_addRow(void *, double, double, int, const int *, const double *);
int Highs_changeColIntegrality(void *, int, int), Highs_changeObjectiveOffset(void *, double);
int Highs_setStringOptionValue(void *, const char *, const char *);
int Highs_getIntInfoValue(void *, const char *, int *), Highs_getDoubleInfoValue(void *, const char *, double *);
int Highs_getSolution(void *, double *, double *, double *, double *), Highs_setSolution(void *, const double *, void *, void *, void *);
int Highs_getBasis(void *, int *, int *), Highs_setBasis(void *, const int *, const int *);
double Highs_getObjectiveValue(void *);
const double *Highs_getCallbackDataOutItem(const void *, const char *);

enum { INVALID_ARGUMENT = 10003, UNKNOWN_ATTRIBUTE = 10004, NOT_AVAILABLE = 10005, OUT_OF_RANGE = 10006, UNKNOWN_PARAMETER = 10007,
       NO_LICENCE = 10009, TOO_LARGE = 10010 };
enum { LOADED = 1, OPTIMAL, INFEASIBLE, INF_OR_UNBD, UNBOUNDED, CUTOFF, NODE_LIMIT = 8, TIME_LIMIT, INTERRUPTED = 11, NUMERIC };
enum { IN_SIMPLEX = 2, IN_MIP, IN_MIPSOL };
enum { HIGHS_LOWER, HIGHS_BASIC, HIGHS_UPPER, HIGHS_FREE };

typedef struct Env {
    int started, output, threads;
    double gap, seconds, nodes, cutoff, heuristics, integrality;
    atomic_int solving, models;
    char error[200];
} Env;

typedef struct Model {
    Env env, *parent;
    void *highs;
    int columns, rows, pending_rows, is_mip, status, stops, *column_basis, *row_basis;
    char *senses;
    int (*callback)(struct Model *, void *, int, void *);
    void *state;
} Model;

static atomic_int sessions;

#define IS(text) (strcmp(name, text) == 0)
#define REQUIRE(rule) ((rule) ? (void)0 : (fprintf(stderr, "Gurobi stand-in: broken rule: %s\n", #rule), abort()))

static int fail(Env *env, int code, const char *text) { snprintf(env->error, sizeof env->error, "%s", text); return code; }
static int limit(const char *name) { return getenv(name) ? atoi(getenv(name)) : 1 << 30; }

/* Environments */

void GRBversion(int *major, int *minor, int *technical) { *major = MAJOR, *minor = 0, *technical = 1; }

#if MAJOR < 12
int GRBemptyenv(Env **env) {
#else
int GRBemptyenvinternal(Env **env, int major, int minor, int technical) {
    REQUIRE(major == MAJOR && minor == 0 && technical == 1);
#endif
    *env = malloc(sizeof(Env));
    **env = (Env){ .output = 1, .gap = 1e-4, .seconds = INFINITY, .nodes = 2e9, .cutoff = INFINITY, .heuristics = 0.05, .integrality = 1e-5 };
    return 0;
}

int GRBstartenv(Env *env) {
    if (env->output) dprintf(1, "Stand-in licence - for tests only\n");
    if (++sessions > limit("STAND_IN_SESSIONS")) {
        sessions--;
        return fail(env, NO_LICENCE, "The stand-in's licence has no session left");
    }
    env->started = 1;
    return 0;
}

void GRBfreeenv(Env *env) { REQUIRE(env->models == 0); sessions -= env->started; free(env); }
const char *GRBgeterrormsg(Env *env) { return env->error; }
Env *GRBgetenv(Model *model) { return &model->env; }

int GRBsetintparam(Env *env, const char *name, int value) {
    int *field = IS("OutputFlag") ? &env->output : IS("Threads") ? &env->threads : NULL;
    return field ? (*field = value, 0) : fail(env, UNKNOWN_PARAMETER, name);
}

int GRBsetdblparam(Env *env, const char *name, double value) {
    double *field = IS("MIPGap") ? &env->gap : IS("TimeLimit") ? &env->seconds : IS("NodeLimit") ? &env->nodes
        : IS("Cutoff") ? &env->cutoff : IS("Heuristics") ? &env->heuristics : IS("IntFeasTol") ? &env->integrality : NULL;
    return field ? (*field = value, 0) : fail(env, UNKNOWN_PARAMETER, name);
}

/* Models */

int GRBnewmodel(Env *env, Model **made, const char *name, int count, double *costs, double *lower, double *upper, char *types, char **names) {
    REQUIRE(env->started && !env->solving);
    Model *model = *made = malloc(sizeof(Model));
    *model = (Model){ .env = *env, .parent = env, .highs = Highs_create(), .columns = count, .status = LOADED };
    env->models++;
    Highs_setStringOptionValue(model->highs, "output_flag", "false");
    Highs_setStringOptionValue(model->highs, "threads", "1");
    Highs_addCols(model->highs, count, costs, lower, upper, 0, NULL, NULL, NULL);
    for (int j = 0; j < count; j++) {
        REQUIRE(types[j] == 'C' || types[j] == 'I');
        if (types[j] == 'I') model->is_mip = 1, Highs_changeColIntegrality(model->highs, j, 1);
    }
    return 0;
}

int GRBaddconstrs(Model *model, int count, int terms, int *starts, int *columns, double *values, char *senses, double *sides, char **names) {
    model->senses = realloc(model->senses, model->rows + model->pending_rows + count + 1);
    for (int i = 0; i < count; i++) {
        if (!strchr("<=>", senses[i]) || !isfinite(sides[i])) return fail(&model->env, INVALID_ARGUMENT, "A constraint is not valid");
        Highs_addRow(model->highs, senses[i] == '<' ? -INFINITY : sides[i], senses[i] == '>' ? INFINITY : sides[i],
            (i + 1 < count ? starts[i + 1] : terms) - starts[i], columns + starts[i], values + starts[i]);
        model->senses[model->rows + model->pending_rows++] = senses[i];
    }
    return 0;
}

int GRBupdatemodel(Model *model) { model->rows += model->pending_rows; model->pending_rows = 0; return 0; }

int GRBfreemodel(Model *model) {
    model->parent->models--;
    Highs_destroy(model->highs);
    free(model->senses), free(model->column_basis), free(model->row_basis), free(model);
    return 0;
}

/* Solving */

int GRBsetcallbackfunc(Model *model, int (*callback)(Model *, void *, int, void *), void *state) {
    model->callback = callback, model->state = state;
    return 0;
}

void GRBterminate(Model *model) { model->stops = 1; }

typedef struct { Model *model; const void *out; } Call;

static void forward(int kind, const char *message, const void *out, int *interrupt, void *state) {
    Model *model = state;
    Call call = { model, out };
    if (model->callback) model->callback(model, &call, kind == 1 ? IN_SIMPLEX : kind == 4 ? IN_MIPSOL : IN_MIP, model->state);
    if (kind != 4) *interrupt = model->stops;
}

int GRBcbget(Call *call, int where, int what, double *result) {
    if (where == IN_MIP && what == 3001) *result = fmax(-1e100, fmin(1e100, *Highs_getCallbackDataOutItem(call->out, "mip_dual_bound")));
    else if (where == IN_MIPSOL && what == 4002) *result = *Highs_getCallbackDataOutItem(call->out, "objective_function_value");
    else if (where == IN_MIPSOL && what == 4001)
        memcpy(result, Highs_getCallbackDataOutItem(call->out, "mip_solution"), call->model->columns * sizeof(double));
    else return fail(&call->model->env, INVALID_ARGUMENT, "This callback cannot ask for that");
    return 0;
}

static void set_option(Model *model, const char *name, double value) {
    char text[40];
    snprintf(text, sizeof text, "%.17g", value);
    REQUIRE(Highs_setStringOptionValue(model->highs, name, text) == 0);
}

static int has_solution(Model *model) {
    int found = 0;
    Highs_getIntInfoValue(model->highs, "primal_solution_status", &found);
    return found == 2 && model->status != LOADED && Highs_getObjectiveValue(model->highs) <= model->env.cutoff;
}

int GRBoptimize(Model *model) {
    Env *env = &model->env;
    GRBupdatemodel(model);
    if (model->columns > limit("STAND_IN_COLUMNS")) return fail(env, TOO_LARGE, "The model is too large for the stand-in's licence");
    REQUIRE(env->threads > 0 && env->threads <= limit("STAND_IN_THREADS"));
    REQUIRE(model->parent->solving++ == 0);
    if (env->output) dprintf(1, "Stand-in Optimizer version %d\n", MAJOR);
    if (model->column_basis && model->row_basis) {
        int basics = 0;
        for (int j = 0; j < model->columns; j++) basics += model->column_basis[j] == HIGHS_BASIC;
        for (int i = 0; i < model->rows; i++) basics += model->row_basis[i] == HIGHS_BASIC;
        REQUIRE(basics == model->rows);
        Highs_setBasis(model->highs, model->column_basis, model->row_basis);
    }
    set_option(model, "mip_rel_gap", env->gap);
    set_option(model, "time_limit", env->seconds);
    set_option(model, "mip_max_nodes", env->nodes);
    set_option(model, "objective_bound", env->cutoff);
    set_option(model, "mip_heuristic_effort", env->heuristics);
    set_option(model, "mip_feasibility_tolerance", env->integrality);
    Highs_setCallback(model->highs, forward, model);
    Highs_startCallback(model->highs, model->is_mip ? 6 : 1);
    Highs_startCallback(model->highs, 4);
    Highs_run(model->highs);
    switch (Highs_getModelStatus(model->highs)) {
        case 6: case 7: model->status = OPTIMAL; break;
        case 8: case 11: model->status = isfinite(env->cutoff) ? CUTOFF : INFEASIBLE; break;
        case 9: model->status = INF_OR_UNBD; break;
        case 10: model->status = UNBOUNDED; break;
        case 13: model->status = TIME_LIMIT; break;
        case 16: model->status = NODE_LIMIT; break;
        case 17: model->status = INTERRUPTED; break;
        default: model->status = NUMERIC;
    }
    if (model->status == OPTIMAL && model->is_mip && !has_solution(model)) model->status = CUTOFF;
    model->parent->solving--;
    return 0;
}

/* Attributes */

static int unknown(Model *model, const char *name) { return fail(&model->env, UNKNOWN_ATTRIBUTE, name); }
static int unavailable(Model *model, const char *name) { return fail(&model->env, NOT_AVAILABLE, name); }
static int is_solved_lp(Model *model) { return !model->is_mip && model->status == OPTIMAL; }

static int is_whole(Model *model, const char *name, int first, int count) {
    return first == 0 && count == (IS("Pi") || IS("CBasis") ? model->rows : model->columns);
}

int GRBgetintattr(Model *model, const char *name, int *value) {
    if (!IS("Status") && !IS("SolCount")) return unknown(model, name);
    *value = IS("Status") ? model->status : has_solution(model);
    return 0;
}

int GRBsetdblattr(Model *model, const char *name, double value) {
    return IS("ObjCon") ? Highs_changeObjectiveOffset(model->highs, value) : unknown(model, name);
}

int GRBgetdblattr(Model *model, const char *name, double *value) {
    if (IS("ObjVal")) {
        *value = Highs_getObjectiveValue(model->highs);
        return is_solved_lp(model) || has_solution(model) ? 0 : unavailable(model, name);
    }
    if (!IS("ObjBound")) return unknown(model, name);
    Highs_getDoubleInfoValue(model->highs, "mip_dual_bound", value);
    *value = fmax(*value, -1e100);
    return model->is_mip ? 0 : unavailable(model, name);
}

int GRBgetdblattrarray(Model *model, const char *name, int first, int count, double *values) {
    if (!IS("X") && !IS("RC") && !IS("Pi")) return unknown(model, name);
    if (!is_whole(model, name, first, count)) return fail(&model->env, OUT_OF_RANGE, name);
    if (!is_solved_lp(model) && !(IS("X") && has_solution(model))) return unavailable(model, name);
    return Highs_getSolution(model->highs, IS("X") ? values : NULL, IS("RC") ? values : NULL, NULL, IS("Pi") ? values : NULL);
}

int GRBsetdblattrarray(Model *model, const char *name, int first, int count, double *values) {
    if (!IS("Start")) return unknown(model, name);
    if (!is_whole(model, name, first, count)) return fail(&model->env, OUT_OF_RANGE, name);
    Highs_setSolution(model->highs, values, NULL, NULL, NULL);
    return 0;
}

int GRBgetintattrarray(Model *model, const char *name, int first, int count, int *values) {
    if (!IS("VBasis") && !IS("CBasis")) return unknown(model, name);
    if (!is_whole(model, name, first, count)) return fail(&model->env, OUT_OF_RANGE, name);
    if (!is_solved_lp(model) || model->columns == 0) return unavailable(model, name);
    int *states = calloc(model->columns + model->rows, sizeof(int)), *wanted = IS("VBasis") ? states : states + model->columns;
    Highs_getBasis(model->highs, states, states + model->columns);
    for (int i = 0; i < count; i++)
        values[i] = wanted[i] == HIGHS_BASIC ? 0 : IS("CBasis") || wanted[i] == HIGHS_LOWER ? -1 : wanted[i] == HIGHS_UPPER ? -2 : -3;
    free(states);
    return 0;
}

int GRBsetintattrarray(Model *model, const char *name, int first, int count, int *values) {
    if (!IS("VBasis") && !IS("CBasis")) return unknown(model, name);
    if (!is_whole(model, name, first, count)) return fail(&model->env, OUT_OF_RANGE, name);
    int *states = *(IS("VBasis") ? &model->column_basis : &model->row_basis) = calloc(count + 1, sizeof(int));
    for (int i = 0; i < count; i++) {
        int is_upper = IS("CBasis") ? model->senses[i] == '<' : values[i] == -2;
        states[i] = values[i] == 0 ? HIGHS_BASIC : is_upper ? HIGHS_UPPER : values[i] == -3 ? HIGHS_FREE : HIGHS_LOWER;
    }
    return 0;
}
