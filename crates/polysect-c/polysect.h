// polysect: exact booleans, offsets and repair of polygons and solids.
// Generated from the library's source by `cargo xtask header`.
//
// Each function that can fail returns a status, and polysect_error() then has the message. Results are
// written only on success. Shapes never change, so any number of threads may use one at once.
// Pointers must be valid for as many items as their counts say, and may be null if that is none.

#ifndef POLYSECT_H
#define POLYSECT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// How a call ended.
typedef enum polysect_status {
  // It has a result, which may be empty.
  POLYSECT_OK = 0,
  // The arguments have no result.
  POLYSECT_BAD_INPUT = 1,
  // A mesh is open. polysect_repair() closes it.
  POLYSECT_NOT_CLOSED = 2,
  // Rounding left the result invalid beyond repair, or 32-bit floats are too coarse for it.
  POLYSECT_INVALID_RESULT = 3,
  // A bug in polysect. The library and all shapes stay usable.
  POLYSECT_INTERNAL_ERROR = 4,
  // polysect_watch_stop() ended the call.
  POLYSECT_STOPPED = 5,
} polysect_status;

// What a boolean keeps.
typedef enum polysect_operation {
  // What any operand covers. Of one, that dissolves it.
  POLYSECT_UNION,
  // What all cover.
  POLYSECT_INTERSECTION,
  // What the first covers and no other does.
  POLYSECT_DIFFERENCE,
  // What an odd number cover.
  POLYSECT_XOR,
} polysect_operation;

// Which points an operand covers, by their winding number.
typedef enum polysect_fill {
  // In 2D, even-odd within a polygon and the union of polygons. In 3D, nonzero.
  POLYSECT_FILL_AUTO,
  POLYSECT_FILL_EVEN_ODD,
  POLYSECT_FILL_NONZERO,
  POLYSECT_FILL_POSITIVE,
  POLYSECT_FILL_NEGATIVE,
} polysect_fill;

// What fills the gap at a corner of an offset in 2D.
typedef enum polysect_join {
  POLYSECT_JOIN_ROUND,
  POLYSECT_JOIN_MITRE,
  POLYSECT_JOIN_BEVEL,
} polysect_join;

// Polygons or a solid. A solid that a boolean made stays exact, so a further cut costs only what it cuts.
typedef struct polysect_shape polysect_shape;

// Lets any thread see how far the calls of another are, and stop them.
typedef struct polysect_watch polysect_watch;

// All zeros, or a null pointer in its place, are the defaults.
typedef struct polysect_options {
  // A polysect_fill.
  uint32_t fill;
  // Whether `tolerance` applies. Otherwise 2D is exact, and 3D absorbs only rounding noise.
  bool has_tolerance;
  // Whether open meshes are repaired, instead of refused.
  bool repair;
  // Whether a solid is rounded to 32-bit floats, and valid so.
  bool single_precision;
  // Features closer than this count as coincident. 0 is exact.
  double tolerance;
} polysect_options;

// Polygons with holes. Ring i has the points from ring_offsets[i] up to ring_offsets[i + 1], and does not
// repeat its first. polygon_offsets divides the rings in the same way. A polygon's first ring is its outline.
typedef struct polysect_region {
  // x and y of each point.
  const double *coordinates;
  size_t point_count;
  // One more than there are rings.
  const size_t *ring_offsets;
  size_t ring_count;
  // One more than there are polygons.
  const size_t *polygon_offsets;
  size_t polygon_count;
} polysect_region;

// Triangles, counter-clockwise as seen from outside.
typedef struct polysect_mesh {
  // x, y and z of each vertex.
  const double *coordinates;
  size_t vertex_count;
  // Three for each triangle.
  const uint32_t *indices;
  size_t triangle_count;
} polysect_mesh;

// How far the calls under a watch are. No count ever falls.
typedef struct polysect_progress {
  // The steps that are known so far.
  size_t steps;
  size_t steps_done;
  // The tasks that threads have finished. Their total is not known, but this rises within a long step.
  size_t tasks_done;
} polysect_progress;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The message of this thread's last failure, in UTF-8. It is valid until the next one.
const char *polysect_error(void);

// A polysect_operation on one or more shapes of one dimension. The result is valid.
enum polysect_status polysect_boolean(uint32_t operation,
                                      const struct polysect_shape *const *operands,
                                      size_t count,
                                      const struct polysect_options *options,
                                      struct polysect_shape **result);

// All points within a distance of a shape or, for a negative one, those at least so deep inside.
//
// The border is true to `accuracy`; 0 stands for a thousandth of the distance in 2D, and a hundredth in 3D.
// `join` is a polysect_join, and round for solids. A mitre is cut off at `mitre_limit` distances; 0 stands for 5.
enum polysect_status polysect_offset(const struct polysect_shape *shape,
                                     double distance,
                                     double accuracy,
                                     uint32_t join,
                                     double mitre_limit,
                                     const struct polysect_options *options,
                                     struct polysect_shape **result);

// A valid solid from a broken mesh. polysect_notes() of the result counts what was sewn, filled and dropped.
enum polysect_status polysect_repair(const struct polysect_shape *shape,
                                     const struct polysect_options *options,
                                     struct polysect_shape **result);

// Copies polygons. They need not be valid.
enum polysect_status polysect_from_region(const struct polysect_region *region,
                                          struct polysect_shape **result);

// Copies triangles. They may cross each other and, for polysect_repair(), be open.
enum polysect_status polysect_from_mesh(const struct polysect_mesh *mesh,
                                        struct polysect_shape **result);

// The arrays of a 2D shape. They belong to it, and are valid until it is freed.
enum polysect_status polysect_as_region(const struct polysect_shape *shape,
                                        struct polysect_region *result);

// The arrays of a 3D shape. They belong to it, and are valid until it is freed. The first call rounds it.
enum polysect_status polysect_as_mesh(const struct polysect_shape *shape,
                                      struct polysect_mesh *result);

// Its area or its volume.
enum polysect_status polysect_measure(const struct polysect_shape *shape, double *result);

// What was mended or repaired in making it, a line each. The text is valid until it is freed.
const char *polysect_notes(const struct polysect_shape *shape);

// Frees a shape, unless it is null. Shapes that were made from it stay valid.
void polysect_free(struct polysect_shape *shape);

// A watch that is not stopped. Free it with polysect_watch_free().
struct polysect_watch *polysect_watch_new(void);

// Puts this thread's later calls under a watch or, if it is null, under none.
void polysect_watch_calls(const struct polysect_watch *watch);

// Ends the calls under a watch soon with POLYSECT_STOPPED, and all later ones at once. A signal handler may call it.
void polysect_watch_stop(const struct polysect_watch *watch);

// How far the calls under a watch are.
struct polysect_progress polysect_watch_progress(const struct polysect_watch *watch);

// Frees a watch, unless it is null. A thread whose calls are under it keeps them so.
void polysect_watch_free(struct polysect_watch *watch);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* POLYSECT_H */
