/* A bounded buffer. Each side is woken only when half of it is ready, since waking is slow. */
#include "tools/sim/pipeline.h"

#include "lib/replay/host.h"

#include <pthread.h>

#define SLOTS 16

struct pipeline {
    batch_consumer *consume;
    void *context;
    pthread_t consumer;
    bool threaded;

    pthread_mutex_t lock; /* for the three fields below it */
    pthread_cond_t changed;
    unsigned first, count;
    bool ended;
    struct batch slots[SLOTS];
};

static void *consume_all(void *context)
{
    struct pipeline *pipeline = context;

    pthread_mutex_lock(&pipeline->lock);
    while (pipeline->count || !pipeline->ended) {
        if (!pipeline->count) {
            pthread_cond_wait(&pipeline->changed, &pipeline->lock);
            continue;
        }
        const struct batch *batch = &pipeline->slots[pipeline->first];
        pthread_mutex_unlock(&pipeline->lock);
        pipeline->consume(pipeline->context, batch);
        pthread_mutex_lock(&pipeline->lock);
        pipeline->first = (pipeline->first + 1) % SLOTS;
        if (--pipeline->count == SLOTS / 2)
            pthread_cond_signal(&pipeline->changed);
    }
    pthread_mutex_unlock(&pipeline->lock);
    return NULL;
}

struct pipeline *pipeline_start(batch_consumer *consume, void *context)
{
    struct pipeline *pipeline = host_allocate(1, sizeof(struct pipeline));

    pipeline->consume = consume;
    pipeline->context = context;
    pthread_mutex_init(&pipeline->lock, NULL);
    pthread_cond_init(&pipeline->changed, NULL);
    pipeline->threaded = pthread_create(&pipeline->consumer, NULL, consume_all, pipeline) == 0;
    return pipeline;
}

void pipeline_put(void *context, const struct batch *batch)
{
    struct pipeline *pipeline = context;

    if (!pipeline->threaded) {
        pipeline->consume(pipeline->context, batch);
        return;
    }
    pthread_mutex_lock(&pipeline->lock);
    while (pipeline->count == SLOTS)
        pthread_cond_wait(&pipeline->changed, &pipeline->lock);
    pipeline->slots[(pipeline->first + pipeline->count) % SLOTS] = *batch;
    if (++pipeline->count == SLOTS / 2)
        pthread_cond_signal(&pipeline->changed);
    pthread_mutex_unlock(&pipeline->lock);
}

void pipeline_finish(struct pipeline *pipeline)
{
    pthread_mutex_lock(&pipeline->lock);
    pipeline->ended = true;
    pthread_cond_signal(&pipeline->changed);
    pthread_mutex_unlock(&pipeline->lock);
    if (pipeline->threaded)
        pthread_join(pipeline->consumer, NULL);
    host_free(pipeline);
}
