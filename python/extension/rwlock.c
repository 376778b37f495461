#include "rwlock.h"

#include <time.h>

enum { SECOND = 1000000000, NAP = SECOND / 20 };

bool rwlock_init(rwlock *self) {
    *self = (rwlock){.writing = false};
    if (pthread_mutex_init(&self->mutex, NULL) != 0) {
        return false;
    }
    if (pthread_cond_init(&self->changed, NULL) != 0) {
        pthread_mutex_destroy(&self->mutex);
        return false;
    }
    return true;
}

void rwlock_free(rwlock *self) {
    pthread_cond_destroy(&self->changed);
    pthread_mutex_destroy(&self->mutex);
}

void rwlock_reset(rwlock *self) {
    *self = (rwlock){.mutex = PTHREAD_MUTEX_INITIALIZER,
                     .changed = PTHREAD_COND_INITIALIZER,
                     .resets = self->resets + 1};
}

static struct timespec after_a_nap(void) {
    struct timespec moment;
    clock_gettime(CLOCK_REALTIME, &moment);
    moment.tv_sec += (moment.tv_nsec + NAP) / SECOND;
    moment.tv_nsec = (moment.tv_nsec + NAP) % SECOND;
    return moment;
}

static bool is_available(const rwlock *self, rwlock_mode mode, unsigned writes_on_arrival) {
    if (mode == TO_WRITE) {
        return !self->writing && self->readers == 0;
    }
    return self->writes != writes_on_arrival || (!self->writing && self->waiting_writers == 0);
}

bool rwlock_acquire(rwlock *self, rwlock_mode mode, rwlock_keep_waiting keep_waiting,
                    void *context) {
    pthread_mutex_lock(&self->mutex);
    unsigned writes_on_arrival = self->writes;
    unsigned *queue = mode == TO_WRITE ? &self->waiting_writers : &self->waiting_readers;
    ++*queue;
    bool patient = true;
    while (patient && !is_available(self, mode, writes_on_arrival)) {
        unsigned resets = self->resets;
        pthread_mutex_unlock(&self->mutex);
        patient = !keep_waiting || keep_waiting(context);
        struct timespec deadline = after_a_nap();
        pthread_mutex_lock(&self->mutex);
        if (self->resets != resets) {
            writes_on_arrival = self->writes;
            ++*queue;
        }
        if (patient && !is_available(self, mode, writes_on_arrival)) {
            pthread_cond_timedwait(&self->changed, &self->mutex, &deadline);
        }
    }
    if (mode == TO_READ && self->writes != writes_on_arrival) {
        self->readers -= !patient; /* the writer that left has counted us in */
    } else {
        --*queue;
        self->readers += patient && mode == TO_READ;
        self->writing |= patient && mode == TO_WRITE;
    }
    if (!patient) {
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->mutex);
    return patient;
}

void rwlock_release(rwlock *self) {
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
