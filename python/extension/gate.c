#include "gate.h"

#include <time.h>

enum { SECOND = 1000000000, NAP = SECOND / 20 };

bool gate_init(gate *self) {
    *self = (gate){.writing = false};
    if (pthread_mutex_init(&self->mutex, NULL) != 0) {
        return false;
    }
    if (pthread_cond_init(&self->changed, NULL) != 0) {
        pthread_mutex_destroy(&self->mutex);
        return false;
    }
    return true;
}

void gate_free(gate *self) {
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->mutex);
}

static struct timespec after_a_nap(void) {
    struct timespec moment;
    clock_gettime(CLOCK_REALTIME, &moment);
    moment.tv_sec += (moment.tv_nsec + NAP) / SECOND;
    moment.tv_nsec = (moment.tv_nsec + NAP) % SECOND;
    return moment;
}

static bool is_open(const gate *self, gate_purpose purpose, unsigned writes_on_arrival) {
    if (purpose == TO_WRITE) {
        return !self->writing && self->readers == 0;
    }
    return self->writes != writes_on_arrival || (!self->writing && self->waiting_writers == 0);
}

bool gate_enter(gate *self, gate_purpose purpose, gate_patience keep_waiting, void *context) {
    pthread_mutex_lock(&self->mutex);
    unsigned writes_on_arrival = self->writes;
    unsigned *queue = purpose == TO_WRITE ? &self->waiting_writers : &self->waiting_readers;
    ++*queue;
    bool patient = true;
    while (patient && !is_open(self, purpose, writes_on_arrival)) {
        pthread_mutex_unlock(&self->mutex);
        patient = keep_waiting(context);
        struct timespec deadline = after_a_nap();
        pthread_mutex_lock(&self->mutex);
        if (patient && !is_open(self, purpose, writes_on_arrival)) {
            pthread_cond_timedwait(&self->changed, &self->mutex, &deadline);
        }
    }
    if (purpose == TO_READ && self->writes != writes_on_arrival) {
        self->readers -= !patient; /* the writer that left has counted us in */
    } else {
        --*queue;
        self->readers += patient && purpose == TO_READ;
        self->writing |= patient && purpose == TO_WRITE;
    }
    if (!patient) {
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->mutex);
    return patient;
}

void gate_leave(gate *self) {
    pthread_mutex_lock(&self->mutex);
    if (self->writing) {
        self->writing = false;
        self->writes++;
        self->readers = self->waiting_readers;
        self->waiting_readers = 0;
    } else {
        self->readers--;
    }
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->mutex);
}
