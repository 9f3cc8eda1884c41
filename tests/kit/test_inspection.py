import cmath
import re
from dataclasses import replace

import cadquery as cq
import numpy as np
import pytest

from cadlink.kit.inspection import inspect_kit
from cadlink.kit.model import Instance, Joint, Part
from cadlink.printer import Printer
from tests.sample_kits import (
    FOUR_BAR,
    bar,
    block,
    changed,
    four_bar,
    gear,
    gear_pair,
    gimbal,
    rod,
    shift,
    turns,
    with_part,
    with_solid,
)

A, B, C, D = FOUR_BAR.values()


def finds(kit, pattern):
    faults = inspect_kit(kit)
    assert any(re.search(pattern, fault) for fault in faults), faults
    return faults


@pytest.mark.parametrize("kit", [four_bar, gear_pair, gimbal])
def test_a_sound_kit_has_no_fault(kit):
    stages = {}
    assert inspect_kit(kit(), lambda stage, done, total: stages.update({stage: done == total})) == []
    assert stages and all(stages.values())


def test_a_motion_over_an_interval_is_checked_only_there():
    post = rod(3, 4, 8, -20 + 0j)
    kit = with_solid(four_bar(), "post", post)
    finds(kit, "post and crank collide")
    assert inspect_kit(replace(kit, inputs=(0.0, 120.0), periodic=False)) == []


@pytest.mark.parametrize(
    ("solid", "pattern"),
    [
        (lambda: bar(C, D).fuse(block((30, -30, 0), (35, -25, 4))), "2 separate pieces"),
        (lambda: bar(C, D).translate((0, 0, 0.05)), "does not rest on z = 0"),
        (lambda: bar(C, D).fuse(rod(3, -0.1, 1, (C + D) / 2)), "does not rest on z = 0"),
        (lambda: cq.Shell.makeShell(bar(C, D).Faces()[1:]), "not a watertight solid"),
        (lambda: cq.Shell.makeShell(bar(C, D).Faces()[1:]), "not a valid solid"),
        (lambda: cq.Compound.makeCompound([]), "not a valid solid"),
        (lambda: bar(C, D, (3.8, 4.2)), "pin-C and coupler collide"),
        (lambda: bar(C, D, (6.5, 4.2)), "Joint C has no pin in a closed bore"),
        (lambda: bar(C, D).cut(block((8, -2.1, 0), (18, 2.1, 4))), "Joint C has no pin in a closed bore"),
    ],
)
def test_a_bad_part_is_named(solid, pattern):
    finds(with_part(four_bar(), "coupler", solid()), pattern)


def test_the_bed_is_the_printers():
    finds(replace(four_bar(), printer=Printer(bed=(120, 120, 100))), "base measures 140 × 100 × 7 mm")


def test_a_joint_that_comes_apart():
    def move(inputs):
        return four_bar().move(inputs) | {"coupler": four_bar().move(inputs * 1.001)["coupler"]}

    finds(replace(four_bar(), move=move), "Joint C comes apart")


def test_a_body_with_no_joint():
    finds(replace(four_bar(), joints=four_bar().joints[:2]), "No joints lead from body coupler")


def test_a_kit_that_stands_still():
    finds(replace(four_bar(), move=lambda inputs: four_bar().move(0 * inputs)), "Nothing moves")


def test_a_part_that_floats():
    assert len(finds(with_solid(four_bar(), "nut", rod(5, 4.4, 6, -30 - 30j)), "Nothing in body ground holds nut")) == 1


def test_a_link_that_can_slide_off():
    headless = rod(4, 0, 8.8).fuse(rod(7, -0.6, 0))
    finds(with_part(four_bar(), "rivet-8.8", headless), r"Nothing stops coupler from sliding off along \(0, 0, 1\)")


def test_parts_of_one_body_that_overlap():
    finds(with_solid(four_bar(), "nut", rod(5, 3.9, 6, -30 - 30j)), "base and nut overlap")


def test_a_small_overlap_beside_a_wide_film():
    sheet = block((-39, -49, 3.99), (-25, 49, 4.5)).fuse(block((-32, 0, 3), (-31, 1, 4)))
    finds(with_solid(four_bar(), "sheet", sheet), "base and sheet overlap")


def test_gears_too_far_apart():
    finds(gear_pair(distance=37.0), "do not mesh")


def test_gears_that_bind():
    finds(with_part(gear_pair(), "pinion", gear(18, backlash=-0.6)), "pinion and wheel collide")


def test_gears_that_clash_only_between_stored_poses():
    def move(inputs):
        wobble = 1.5 * np.sin(np.radians(60 * inputs))  # nothing at every third degree
        return gear_pair().move(inputs) | {"pinion": turns(inputs + wobble)}

    finds(replace(gear_pair(), move=move), "pinion and wheel collide")


def test_a_kit_that_tips_over_in_part_of_its_cycle():
    arm = block((90, -2, 76), (160, 2, 78))
    kit = with_solid(with_solid(gimbal(), "arm", arm, "rotor"), "weight", rod(4, 78, 80, 155 + 0j), "rotor", mass=600)
    assert len(finds(kit, "tips over")) >= 1
    assert not any("tips" in fault for fault in inspect_kit(with_solid(gimbal(), "arm", arm, "rotor")))


def test_a_part_that_touches_the_table():
    finds(with_solid(gimbal(), "arm", block((-200, -2, 78.1), (20, 2, 80)), "rotor"), "arm touches the table at input")


@pytest.mark.parametrize("seed", range(6))
def test_a_needle_between_two_poses_is_hit_in_the_plane(seed):
    """Two needles of 0.5 mm pass each other within a third of a degree."""
    angle = np.random.default_rng(seed).uniform(20, 340)
    kit = with_solid(gimbal(), "needle", rod(0.5, 76, 90, 99 + 0j), "rotor")
    for radius, hit in ((99, True), (99.6, False)):
        other = with_solid(kit, "thorn", rod(0.5, 85, 95, cmath.rect(radius, np.radians(angle))), "carrier")
        found = [fault for fault in inspect_kit(other) if "collide" in fault]
        assert len(found) == hit
        assert all(float(re.search(r"input ([\d.]+)", fault)[1]) == pytest.approx(angle, abs=0.4) for fault in found)


@pytest.mark.parametrize("seed", range(6))
def test_a_speck_between_two_poses_is_hit_in_space(seed):
    angle = np.random.default_rng(seed).uniform(20, 340)
    kit = with_solid(gimbal(), "needle", rod(0.5, 76, 90, 99 + 0j), "rotor")
    there = cq.Matrix(kit.move(np.array([angle]))["rotor"][0, :3].tolist())
    for radius, hit in ((99, True), (99.7, False)):
        speck = rod(0.5, 86, 86.5, radius + 0j).transformGeometry(there)
        assert sum("collide" in fault for fault in inspect_kit(with_solid(kit, "speck", speck))) == hit


def belted():
    """The gears as pulleys, with a band that cuts into both."""
    band = cq.Workplane().center(18, 0).slot2D(66, 28).extrude(2).val()
    band = band.cut(cq.Workplane().center(18, 0).slot2D(64, 26).extrude(2).val()).translate((0, 0, 5))
    kit = with_solid(gear_pair(), "belt", band, make="flexible")
    return replace(kit, joints=[*kit.joints, Joint("belt", "belt", ("pinion", "wheel"), instances=("pinion", "wheel"))])


def test_a_belt_may_touch_its_pulleys_and_nothing_else():
    assert inspect_kit(belted()) == []
    assert len(finds(with_solid(belted(), "post", rod(2, 4, 8, 12 + 13.5j)), "belt and post overlap")) == 1
    finds(replace(belted(), joints=gear_pair().joints), "belt and pinion collide")


def test_a_belt_is_checked_as_its_body_moves():
    kit = with_solid(gimbal(), "belt", block((-5, 6, 59), (5, 60, 61)), "carrier", make="flexible")
    assert inspect_kit(kit) == []
    finds(with_solid(kit, "post", rod(6, 4, 45, 50j)), "post and belt collide")


@pytest.mark.parametrize(
    ("instance", "pattern"),
    [
        (Instance("crank", "crank", "crank", shift(z=30)), "2 instances are named crank"),
        (Instance("extra", "unknown", "crank", np.eye(4)), "part unknown, which does not exist"),
        (Instance("extra", "crank", "unknown", np.eye(4)), "Body unknown is missing"),
        (Instance("extra", "crank", "crank", np.diag([1.0, -1, 1, 1])), "mirrors"),
    ],
)
def test_a_description_that_contradicts_itself(instance, pattern):
    finds(changed(four_bar(), add=[instance]), pattern)


@pytest.mark.filterwarnings("ignore:invalid value")
def test_a_motion_that_breaks_down():
    def move(inputs):
        return four_bar().move(np.where(inputs > 200, np.nan, inputs))

    finds(replace(four_bar(), move=move), "not a rigid motion")


def test_a_bought_part_may_be_several_solids_that_touch():
    solids = cq.Compound.makeCompound([rod(6, 4, 6, -30 - 30j), rod(6, 6, 9, -30 - 30j)])
    motor = Part("motor", "motor", "buy", solids)
    assert inspect_kit(changed(four_bar(), parts=[motor], add=[Instance("motor", "motor", "ground", np.eye(4))])) == []
