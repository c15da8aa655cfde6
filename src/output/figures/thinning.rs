//! Choosing which of a dense survey's points to draw.

/// Divides some items along a line into `spans` spans, and keeps the highest and the lowest of
/// each, so that no summit or valley is lost. The two ends are kept too, and any item that
/// `must_stay`.
pub fn thinned<T: Copy>(
    items: &[T],
    spans: usize,
    height: impl Fn(&T) -> f64,
    must_stay: impl Fn(&T) -> bool,
) -> Vec<T> {
    let span_length = items.len().div_ceil(spans).max(1);
    let by_height = |&a: &usize, &b: &usize| height(&items[a]).total_cmp(&height(&items[b]));
    let mut kept = Vec::new();
    for start in (0..items.len()).step_by(span_length) {
        let span = start..items.len().min(start + span_length);
        let lowest = span.clone().min_by(by_height);
        let highest = span.clone().max_by(by_height);
        for index in span {
            let is_end = index == 0 || index == items.len() - 1;
            let is_extreme = Some(index) == lowest || Some(index) == highest;
            if is_end || is_extreme || must_stay(&items[index]) {
                kept.push(items[index]);
            }
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEVELS: [f64; 10] = [5.0, 9.0, 4.0, 1.0, 6.0, 3.0, 8.0, 2.0, 7.0, 5.5];

    #[test]
    fn the_ends_and_the_extremes_of_each_span_are_kept_in_order() {
        assert_eq!(thinned(&LEVELS, 2, |&level| level, |_| false), [5.0, 9.0, 1.0, 8.0, 2.0, 5.5]);
        assert_eq!(
            thinned(&LEVELS, 1, |&level| level, |&level| level == 6.0),
            [5.0, 9.0, 1.0, 6.0, 5.5]
        );
    }

    #[test]
    fn a_sparse_survey_is_kept_whole() {
        assert_eq!(thinned(&LEVELS, 700, |&level| level, |_| false), LEVELS);
        assert!(thinned(&LEVELS[..0], 700, |&level| level, |_| false).is_empty());
    }
}
