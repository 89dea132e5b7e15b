// The convex trajectory of two reactions in series, from C++.
// Build with: c++ trajectory.cpp $(pkg-config --cflags --libs hullwright)
#include <hullwright.h>

#include <iostream>

int main()
{
    hw_model *model = nullptr;
    hw_convex_trajectory *result = nullptr;
    hw_error error;
    hw_status status = hw_model_parse("A -> B, 2\nB -> 0, 1\nstart A = 1", nullptr, &model, &error);
    if (status == HW_OK)
        status = hw_trajectory(model, nullptr, &result, &error);
    if (status == HW_OK)
        std::cout << hw_convex_trajectory_patch_count(result) << " patches\n";
    else
        std::cerr << error.message << '\n';
    hw_convex_trajectory_free(result);
    hw_model_free(model);
    return status == HW_OK ? 0 : 1;
}
