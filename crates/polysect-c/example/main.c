// Cuts a corner off a box, grows a square, repairs a box without a lid, and stops a call. It checks each answer.

#include <math.h>
#include <polysect.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool holds, const char *what) {
  if (!holds) {
    fprintf(stderr, "failed: %s\n%s\n", what, polysect_error());
    exit(1);
  }
}

#define CHECK(condition) require(condition, #condition)
#define CALL(call) CHECK((call) == POLYSECT_OK)

static double measure(const polysect_shape *shape) {
  double value;
  CALL(polysect_measure(shape, &value));
  return value;
}

// A cube of side 2 with a corner at (x, x, x). It has 12 triangles, of which the last two are its lid.
static polysect_shape *cube(double x, size_t triangles) {
  static const uint32_t indices[] = {0, 1, 3, 0, 3, 2, 4, 6, 7, 4, 7, 5, 0, 4, 5, 0, 5, 1,
                                     2, 3, 7, 2, 7, 6, 0, 2, 6, 0, 6, 4, 1, 5, 7, 1, 7, 3};
  double coordinates[24];
  for (int at = 0; at < 24; at++) coordinates[at] = x + 2 * (at / 3 >> (2 - at % 3) & 1);
  polysect_mesh mesh = {coordinates, 8, indices, triangles};
  polysect_shape *shape;
  CALL(polysect_from_mesh(&mesh, &shape));
  return shape;
}

static void cut_a_corner(void) {
  polysect_shape *block = cube(0, 12), *tool = cube(1, 12), *notched;
  const polysect_shape *operands[] = {block, tool};
  CALL(polysect_boolean(POLYSECT_DIFFERENCE, operands, 2, NULL, &notched));
  polysect_free(block);
  polysect_free(tool);

  polysect_mesh mesh;
  CALL(polysect_as_mesh(notched, &mesh));
  printf("the notched block has %zu triangles, and the volume %g\n", mesh.triangle_count, measure(notched));
  CHECK(mesh.triangle_count == 24 && mesh.indices[71] < mesh.vertex_count && measure(notched) == 7);
  polysect_free(notched);
}

static void grow_a_square(void) {
  const double corners[] = {0, 0, 4, 0, 4, 4, 0, 4};
  const size_t rings[] = {0, 4}, polygons[] = {0, 1};
  polysect_region region = {corners, 4, rings, 1, polygons, 1};
  polysect_shape *square, *grown;
  CALL(polysect_from_region(&region, &square));
  CALL(polysect_offset(square, 1, 0, POLYSECT_JOIN_MITRE, 0, NULL, &grown));
  CALL(polysect_as_region(grown, &region));
  CHECK(region.polygon_count == 1 && fabs(region.coordinates[0] - 2) <= 3 && measure(grown) == 36);
  polysect_free(square);
  polysect_free(grown);
}

static void repair_a_crate(void) {
  polysect_shape *crate = cube(0, 10), *solid = NULL;
  const polysect_shape *operands[] = {crate};
  CHECK(polysect_boolean(POLYSECT_UNION, operands, 1, NULL, &solid) == POLYSECT_NOT_CLOSED);
  CHECK(solid == NULL && strstr(polysect_error(), "not closed"));
  CHECK(polysect_boolean(99, operands, 1, NULL, &solid) == POLYSECT_BAD_INPUT);
  CHECK(polysect_repair(NULL, NULL, &solid) == POLYSECT_BAD_INPUT);

  polysect_options options = {.single_precision = true};
  CALL(polysect_repair(crate, &options, &solid));
  CHECK(measure(solid) == 8 && strstr(polysect_notes(solid), "filled 1 hole"));
  polysect_free(crate);
  polysect_free(solid);
}

// Another thread or a signal handler would stop the watch, while the call runs.
static void stop_a_call(void) {
  polysect_shape *block = cube(0, 12), *tool = cube(1, 12), *both;
  const polysect_shape *operands[] = {block, tool};
  polysect_watch *watch = polysect_watch_new();
  polysect_watch_calls(watch);
  CALL(polysect_boolean(POLYSECT_UNION, operands, 2, NULL, &both));
  polysect_progress progress = polysect_watch_progress(watch);
  CHECK(progress.steps_done > 0 && progress.steps_done == progress.steps);

  polysect_watch_stop(watch);
  CHECK(polysect_boolean(POLYSECT_UNION, operands, 2, NULL, &both) == POLYSECT_STOPPED);
  polysect_watch_calls(NULL);
  polysect_watch_free(watch);
  CHECK(measure(both) == 15);
  polysect_free(block);
  polysect_free(tool);
  polysect_free(both);
}

int main(void) {
  cut_a_corner();
  grow_a_square();
  repair_a_crate();
  stop_a_call();
  return 0;
}
