// One federate of a workload, on HELICS's C API. workloads.py defines the patterns.
// Usage: helics_federate CORE_TYPE CORE_OPTIONS PATTERN FEDERATES STEPS MESSAGES

#include <helics/helics.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define TICKS 512.0
#define WORDS 8

static enum { RING, FAN, TOKEN, PHOLD } pattern;
static uint64_t federates, steps, messages, own, count, sum;
static HelicsError error;
static HelicsEndpoint endpoint;

static void check(void) {
    if (error.error_code != HELICS_OK) {
        fprintf(stderr, "HELICS: %s\n", error.message);
        exit(1);
    }
}

static const char *name_of(uint64_t federate) {
    static char name[32];
    snprintf(name, sizeof name, "to%" PRIu64, federate);
    return name;
}

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec * 1e-9;
}

// With no receiver it goes to all of the endpoint's targets.
static void send(uint64_t word, const char *receiver, double time) {
    uint64_t data[WORDS];
    for (int i = 0; i < WORDS; i++) data[i] = word;
    if (receiver) {
        helicsEndpointSendBytesToAt(endpoint, data, sizeof data, receiver, time, &error);
    } else {
        helicsEndpointSendBytesAt(endpoint, data, sizeof data, time, &error);
    }
    check();
}

static void pass_on(uint64_t word, double now) {
    word = word * 6364136223846793005u + 1442695040888963407u;
    double time = now + 1 + (word >> 20) % 1024 / TICKS;
    uint64_t receiver = (own + 1 + (word >> 33) % (federates - 1)) % federates;
    if (time <= steps) send(word, name_of(receiver), time);
}

static void receive(double granted) {
    while (helicsEndpointHasMessage(endpoint)) {
        HelicsMessage message = helicsEndpointGetMessage(endpoint);
        uint64_t data[WORDS] = {0};
        int size;
        helicsMessageGetBytes(message, data, sizeof data, &size, &error);
        check();
        helicsMessageFree(message);
        count++;
        for (int i = 0; i < WORDS; i++) sum += data[i] * (uint64_t)llround(granted * TICKS);
        if (pattern == PHOLD) pass_on(data[0], granted);
        if (pattern == TOKEN && data[0] < steps) send(data[0] + 1, NULL, granted + 1);
    }
}

static void connect_targets(void) {
    for (uint64_t other = 0; other < federates; other++) {
        int is_target = pattern == FAN ? own == 0 : pattern == PHOLD || other == (own + 1) % federates;
        if (is_target && other != own) {
            helicsEndpointAddDestinationTarget(endpoint, name_of(other), &error);
        }
    }
}

int main(int argc, char **argv) {
    const char *copy = getenv("TIDELOCK_COPY"), *patterns[] = {"ring", "fan", "token", "phold"};
    if (argc != 7 || !copy) return 2;
    while (pattern < PHOLD && strcmp(argv[3], patterns[pattern])) pattern++;
    federates = atoll(argv[4]), steps = atoll(argv[5]), messages = atoll(argv[6]), own = atoll(copy);
    uint64_t sends = own == 0 || pattern == RING || pattern == PHOLD ? messages : 0;

    error = helicsErrorInitialize();
    HelicsFederateInfo info = helicsCreateFederateInfo();
    helicsFederateInfoSetCoreTypeFromString(info, argv[1], &error);
    helicsFederateInfoSetCoreInitString(info, argv[2], &error);
    if (pattern == RING || pattern == FAN) {
        helicsFederateInfoSetTimeProperty(info, HELICS_PROPERTY_TIME_DELTA, 1, &error);
    } else if (pattern == PHOLD) {
        helicsFederateInfoSetTimeProperty(info, HELICS_PROPERTY_TIME_OUTPUT_DELAY, 1, &error);
    }
    HelicsFederate federate = helicsCreateMessageFederate(copy, info, &error);
    endpoint = helicsFederateRegisterGlobalTargetedEndpoint(federate, name_of(own), "", &error);
    connect_targets();
    helicsFederateEnterExecutingMode(federate, &error);
    check();

    double started = seconds(), granted = 0;
    if (pattern == RING || pattern == FAN) {
        for (uint64_t step = 1; step <= steps; step++) {
            // A grant that no message causes brings only those for earlier times.
            for (uint64_t i = 0; i < sends; i++) send(step << 32 | own << 16 | i, NULL, step - 0.5);
            granted = helicsFederateRequestTime(federate, step, &error);
            check();
            receive(granted);
        }
    } else {
        for (uint64_t i = 0; i < sends; i++) {
            if (pattern == TOKEN) send(1, NULL, 1);
            if (pattern == PHOLD) pass_on(own << 16 | i, 0);
        }
        while (granted < steps + 1) {
            granted = helicsFederateRequestTime(federate, steps + 1, &error);
            check();
            receive(granted);
        }
    }
    printf("receipt %" PRIu64 " %" PRIu64 " %" PRIu64 " %f\n", own, count, sum, seconds() - started);
    fflush(stdout);
    helicsFederateFinalize(federate, &error);
    helicsCloseLibrary();
}
