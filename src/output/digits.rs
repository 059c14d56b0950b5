//! Writes integers as text with one 8-byte store each. Most of a ground program is integers.

/// The four digits of each number below 10,000, first digit in the lowest byte, without `'0'` added.
static QUADS: [u32; 10_000] = {
    let mut quads = [0; 10_000];
    let mut n = 0;
    while n < 10_000 {
        quads[n as usize] = (n / 1000) | ((n / 100 % 10) << 8) | ((n / 10 % 10) << 16) | ((n % 10) << 24);
        n += 1;
    }
    quads
};

const ZEROS: u64 = u64::from_le_bytes(*b"00000000");

/// A space, a sign and ten digits, plus the bytes that a wide store may touch beyond them.
pub(super) const MAX_NUMBER_BYTES: usize = 16;

/// Text in a buffer that is kept longer than needed, so that writing is a plain store.
#[derive(Default)]
pub(super) struct Text {
    bytes: Vec<u8>,
    len: usize,
}

/// Writes into room that was reserved before.
pub(super) struct Cursor<'a> {
    bytes: &'a mut [u8],
    at: usize,
}

impl Text {
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Appends what `write` writes, which is at most `room` bytes.
    #[inline(always)]
    pub fn append(&mut self, room: usize, write: impl FnOnce(&mut Cursor<'_>)) {
        if self.bytes.len() < self.len + room {
            self.bytes.resize((self.len + room).max(self.bytes.len() * 3 / 2), 0);
        }
        let mut cursor = Cursor { bytes: &mut self.bytes, at: self.len };
        write(&mut cursor);
        self.len = cursor.at;
    }
}

impl Cursor<'_> {
    #[inline(always)]
    pub fn text(&mut self, text: &[u8]) {
        self.bytes[self.at..self.at + text.len()].copy_from_slice(text);
        self.at += text.len();
    }

    /// A space, then the number.
    #[inline(always)]
    pub fn number(&mut self, number: i32) {
        let window: &mut [u8; MAX_NUMBER_BYTES] =
            (&mut self.bytes[self.at..self.at + MAX_NUMBER_BYTES]).try_into().expect("the length is fixed");
        let magnitude = number.unsigned_abs();
        if magnitude >= 100_000_000 {
            self.at += write_long(number, window);
            return;
        }
        let (high, low) = (magnitude / 10_000, magnitude % 10_000);
        let digits = u64::from(QUADS[high as usize]) | u64::from(QUADS[low as usize]) << 32;
        let leading_zeros = (digits | 1 << 56).trailing_zeros() / 8;
        let start = 1 + usize::from(number < 0);
        window[..2].copy_from_slice(b" -");
        window[start..start + 8].copy_from_slice(&((digits | ZEROS) >> (8 * leading_zeros)).to_le_bytes());
        self.at += start + 8 - leading_zeros as usize;
    }

    #[inline(always)]
    pub fn numbers(&mut self, numbers: &[i32]) {
        numbers.iter().for_each(|&number| self.number(number));
    }

    /// How many numbers there are, then the numbers.
    #[inline(always)]
    pub fn list(&mut self, numbers: &[i32]) {
        match numbers.len() {
            len @ ..10 => self.text(&[b' ', b'0' + len as u8]),
            len => self.number(len as i32),
        }
        self.numbers(numbers);
    }
}

#[cold]
fn write_long(number: i32, window: &mut [u8; MAX_NUMBER_BYTES]) -> usize {
    let mut buffer = itoa::Buffer::new();
    let text = buffer.format(number).as_bytes();
    window[0] = b' ';
    window[1..=text.len()].copy_from_slice(text);
    text.len() + 1
}

#[cfg(test)]
mod tests {
    use super::{MAX_NUMBER_BYTES, Text};

    #[test]
    fn numbers_of_every_length_read_as_the_standard_library_writes_them() {
        let near_powers = (0..10).flat_map(|power| [-1, 0, 1].map(|step| 10i32.pow(power) + step));
        for number in near_powers.flat_map(|n| [n, -n]).chain([i32::MIN, i32::MAX, 12_345_678]) {
            let mut text = Text::default();
            text.append(MAX_NUMBER_BYTES, |cursor| cursor.number(number));
            assert_eq!(text.as_bytes(), format!(" {number}").as_bytes());
        }
    }
}
