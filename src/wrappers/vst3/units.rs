//! The parameters' groups. There are no programs.

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{IBStream, kInvalidArgument, kResultFalse, tresult};

use super::answer;
use super::effect::Effect;
use super::text::wide;

impl IUnitInfoTrait for Effect {
    unsafe fn getUnitCount(&self) -> i32 {
        1 + self.handler.parameters.groups.len() as i32
    }

    unsafe fn getUnitInfo(&self, index: i32, info: *mut UnitInfo) -> tresult {
        let groups = self.handler.parameters.groups.iter().map(|group| (group.as_str(), kRootUnitId));
        let mut units = [("Root", kNoParentUnitId)].into_iter().chain(groups);
        let unit = usize::try_from(index).ok().and_then(|index| units.nth(index));
        let describe = |(name, parent)| UnitInfo {
            id: index,
            parentUnitId: parent,
            name: wide(name),
            programListId: kNoProgramListId,
        };
        unsafe { answer(info, unit.map(describe)) }
    }

    unsafe fn getSelectedUnit(&self) -> UnitID {
        kRootUnitId
    }

    unsafe fn selectUnit(&self, _unit: UnitID) -> tresult {
        kResultFalse
    }

    unsafe fn getUnitByBus(&self, _: MediaType, _: BusDirection, _: i32, _: i32, _: *mut UnitID) -> tresult {
        kResultFalse
    }

    unsafe fn getProgramListCount(&self) -> i32 {
        0
    }

    unsafe fn getProgramListInfo(&self, _: i32, _: *mut ProgramListInfo) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramName(&self, _: ProgramListID, _: i32, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramInfo(&self, _: ProgramListID, _: i32, _: CString, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn hasProgramPitchNames(&self, _: ProgramListID, _: i32) -> tresult {
        kInvalidArgument
    }

    unsafe fn getProgramPitchName(&self, _: ProgramListID, _: i32, _: i16, _: *mut String128) -> tresult {
        kInvalidArgument
    }

    unsafe fn setUnitProgramData(&self, _: i32, _: i32, _: *mut IBStream) -> tresult {
        kInvalidArgument
    }
}
