#include "command.hpp"

namespace spherenuc::cli {

std::vector<Command> commands() {
  return {
#ifdef HAS_info
      info_command(),
#endif
#ifdef HAS_profile
      profile_command(),
#endif
#ifdef HAS_coexistence
      coexistence_command(),
#endif
#ifdef HAS_fit
      fit_command(),
#endif
#ifdef HAS_voronoi
      voronoi_command(),
#endif
#ifdef HAS_virial
      virial_command(),
#endif
#ifdef HAS_export
      export_command(),
#endif
  };
}

}  // namespace spherenuc::cli
