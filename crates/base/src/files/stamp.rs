//! Telling that a file has been written, without reading it.

use std::fs::File;

/// What a write to a file cannot leave as it was. A program can put back a time of modification,
/// but not a time of change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stamp {
    /// The volume, and the file within it.
    identity: (u64, u128),
    length: u64,
    /// Nanoseconds since 1970.
    changed: i128,
}

impl Stamp {
    #[cfg(unix)]
    pub fn of(file: &File) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let file = file.metadata().ok()?;
        let changed = i128::from(file.ctime()) * 1_000_000_000 + i128::from(file.ctime_nsec());
        Some(Self { identity: (file.dev(), file.ino().into()), length: file.len(), changed })
    }

    /// None on FAT, which keeps no time of change.
    #[cfg(windows)]
    pub fn of(file: &File) -> Option<Self> {
        use std::os::windows::io::AsRawHandle;

        use windows_sys::Win32::Storage::FileSystem::{
            FILE_BASIC_INFO, FILE_ID_INFO, FileBasicInfo, FileIdInfo, GetFileInformationByHandleEx,
        };
        /// Windows counts ticks of 100 ns from 1601.
        const TICKS_TO_1970: i128 = 116_444_736_000_000_000;
        let mut times = FILE_BASIC_INFO::default();
        let mut id = FILE_ID_INFO::default();
        let handle = file.as_raw_handle();
        // SAFETY: the handle is open, and each buffer has the type and the size that its class asks
        // for.
        let is_known = unsafe {
            GetFileInformationByHandleEx(
                handle,
                FileBasicInfo,
                (&raw mut times).cast(),
                size_of::<FILE_BASIC_INFO>() as u32,
            ) != 0
                && GetFileInformationByHandleEx(
                    handle,
                    FileIdInfo,
                    (&raw mut id).cast(),
                    size_of::<FILE_ID_INFO>() as u32,
                ) != 0
        };
        (is_known && times.ChangeTime > 0).then_some(Self {
            identity: (id.VolumeSerialNumber, u128::from_le_bytes(id.FileId.Identifier)),
            length: file.metadata().ok()?.len(),
            changed: (i128::from(times.ChangeTime) - TICKS_TO_1970) * 100,
        })
    }

    #[cfg(not(any(unix, windows)))]
    pub fn of(_: &File) -> Option<Self> {
        None
    }

    /// False while the next write could fall within the same tick of the file system's clock.
    pub fn is_settled(&self) -> bool {
        const COARSEST_TICK_NANOSECONDS: i128 = 3_000_000_000;
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as i128;
        now - self.changed > COARSEST_TICK_NANOSECONDS
    }
}
