"""Times the swing-and-pitch paper's task: its 500 variations of seven points, and the fit over the whole turn."""

import time
from dataclasses import replace

from cadlink.synthesis.solve import solve_task
from cadlink.tasks import Task, load_task


def report(name: str, task: Task) -> None:
    clock, processor = time.perf_counter(), time.process_time()
    solution = solve_task(task)
    print(f"{name}: {time.perf_counter() - clock:.1f} s by the clock, {time.process_time() - processor:.1f} s of CPU")
    sound = [design.to_json() for design in solution.designs if not design.defects]
    print(f"  counts: {solution.counts}\n  sound: {len(sound)}, buildable: {sum(each['buildable'] for each in sound)}")
    print("  best:", {key: sound[0][key] for key in ("error", "link_ratio", "joint_angle", "play")})


def main() -> None:
    fit = load_task("swing-pitch-flapper")
    assert fit.flapper is not None
    papers = replace(fit.flapper, transmission_angle=29.9, variations=1)
    exact = replace(fit, mechanism=replace(fit.mechanism, method="exact"), flapper=papers)
    solve_task(exact)  # compiles the kernels, if they are not cached
    report("500 variations", replace(exact, flapper=replace(papers, variations=500)))
    report("fit", fit)


if __name__ == "__main__":
    main()
